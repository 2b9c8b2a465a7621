# Directional selection: `x=` selects to the right and `=x` to the left. German, in an embedded clause.
# Try: dass Anna den Hund sieht
%directional
%start c
dass    :: v= c
sieht   :: =acc =nom v
schläft :: =nom v
Anna    :: nom
den     :: n= acc
Hund    :: n
