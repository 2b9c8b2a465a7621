# Japanese relative clauses, wh analysis: the marker moves to the right of CP, then CP moves before the noun.
# The marker is silent.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε          :: =T C
ε          :: =v +nom T
# The object moves before the verb.
ε          :: =V =Dnom +acc v

# The relative clause.
ε          :: =T +>wh Crel -cp
ε          :: =N +cp Dnom -nom
ε          :: Dnom -nom -wh
ε          :: D -acc -wh

# kisha: reporter, giin: senator, ayamari: error, hinanshita: attacked, mitometa: admitted
kisha-ga   :: =Crel N
giin-ga    :: Dnom -nom
giin-o     :: D -acc
ayamari-o  :: D -acc
hinanshita :: =D V
mitometa   :: =D V
