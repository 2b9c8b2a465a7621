# Korean relative clauses, promotion analysis: the head noun moves to CP, then TP moves past it and the marker.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε           :: =T C
ε           :: =v +nom T
# The object moves before the verb.
ε           :: =V =Dnom +acc v

# The relative clause.
ε           :: =v +nom T -tp
ε           :: =T +rel Crel
-n          :: =Crel +tp Rel
ε           :: =Rel Dnom -nom

# kica: reporter, uywon: senator, silswu: error, kongkyekha: attacked, siinhayssta: admitted
kica-ka     :: Dnom -nom -rel
kica-ka     :: D -acc -rel
uywon-i     :: Dnom -nom
uywon-ul    :: D -acc
silswu-lul  :: D -acc
kongkyekha  :: =D V
siinhayssta :: =D V
