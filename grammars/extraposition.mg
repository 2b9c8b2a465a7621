# Rightward movement: a relative clause may stay with its noun, or move past the verb.
# Try: a guest who snores arrived
#      a guest arrived who snores
%start c
ε       :: =v c
ε       :: =v +>ex c
arrived :: =d v
snores  :: =d v
a       :: =n d
guest   :: n
guest   :: =rel n
who     :: d -wh
ε       :: =v +wh rel
ε       :: =v +wh rel -ex
