# The shared English fragment as a Minimalist lexicon. With no head movement, `did` starts out in C.
# Try: the man saw the dog
#      who did Bill see
%start c
ε    :: =t c
did  :: =v +wh c
saw  :: =d =d t
see  :: =d =d v

John :: d
Mary :: d
Bill :: d
who  :: d -wh
the  :: =n d
man  :: n
dog  :: n
