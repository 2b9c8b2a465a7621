# Rightward movement: a relative clause may stay with its noun, or move past the verb.
# Try: a guest who snores arrived
#      a guest arrived who snores
%start c
ε       :: =t c
ε       :: =t +>ex c
ε       :: =v =d t
ε       :: =t +wh rel
ε       :: =t +wh rel -ex
arrived :: v
snores  :: v
a       :: =n d
guest   :: n
guest   :: =rel n
who     :: d -wh
