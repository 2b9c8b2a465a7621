# The language a^n b^n c^n, which no context-free grammar has. Each letter's block is a mover that
# grows by remnant movement.
# Try: a a b b c c
%start s
c :: z -c
b :: =z y -b
a :: =y x -a

c :: =x +c z -c
b :: =z +b y -b
a :: =y +a x -a

ε :: =x +c +b +a s
