# Chinese relative clauses, promotion analysis: the head noun moves to CP, then TP moves past it and the marker.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε           :: =T C
ε           :: =v +nom T
ε           :: =V =Dnom v

# The relative clause.
ε           :: =v +nom T -tp
ε           :: =T +rel Crel
de          :: =Crel +tp Rel
ε           :: =Rel Dnom -nom
ε           :: =Rel D

# jizhe: reporter, yiyuan: senator, cuowu: error, gongji: attack, chengren-le: admitted
jizhe       :: Dnom -nom -rel
jizhe       :: D -rel
yiyuan      :: Dnom -nom
yiyuan      :: D
cuowu       :: D
gongji      :: =D V
chengren-le :: =D V
