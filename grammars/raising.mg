# Raising and questions. `who` moves twice: for case (move2), and then to the front (move1).
# Try: Kim will seem to sleep
#      who will seem to like Kim
%start c
ε     :: =t c
ε     :: =t +wh c
will  :: =v +case t
to    :: =v inf
seem  :: =inf v
sleep :: =subject v
like  :: =object =subject v

Kim   :: subject -case
who   :: subject -case -wh
Kim   :: object
whom  :: object -wh
