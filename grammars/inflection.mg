# Head movement, affix hopping and adjunction. An auxiliary raises to tense, and tense hops onto a verb.
# Try: Kim often eat -s ripe figs
#      what have -s Kim eat -en in town
%start c
ε    :: =t c
ε    :: =finite c
ε    :: =>finite c
ε    :: =>finite +wh c
-s   :: v==> +case t
-s   :: =>aux +case finite
have :: =perfect aux
-en  :: =>v perfect
eat  :: =object =subject v
sleep :: =subject v

Kim   :: subject -case
ε     :: =n object
figs  :: n
what  :: object -wh
ripe  :: a
often :: adv
in    :: =place p
town  :: place

a >> n
adv >> v
v << p
