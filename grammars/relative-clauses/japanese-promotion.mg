# Japanese relative clauses, promotion analysis: the head noun moves to CP, then TP moves past it and the marker.
# The marker is silent.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε          :: =T C
ε          :: =v +nom T
# The object moves before the verb.
ε          :: =V =Dnom +acc v

# The relative clause.
ε          :: =v +nom T -tp
ε          :: =T +rel Crel
ε          :: =Crel +tp Rel
ε          :: =Rel Dnom -nom

# kisha: reporter, giin: senator, ayamari: error, hinanshita: attacked, mitometa: admitted
kisha-ga   :: Dnom -nom -rel
kisha-ga   :: D -acc -rel
giin-ga    :: Dnom -nom
giin-o     :: D -acc
ayamari-o  :: D -acc
hinanshita :: =D V
mitometa   :: =D V
