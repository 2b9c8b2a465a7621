# Chinese relative clauses, wh analysis: the marker moves to the right of CP, then CP moves before the noun.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε           :: =T C
ε           :: =v +nom T
ε           :: =V =Dnom v

# The relative clause.
ε           :: =T +>wh Crel -cp
ε           :: =N +cp Dnom -nom
ε           :: =N +cp D
de          :: Dnom -nom -wh
de          :: D -wh

# jizhe: reporter, yiyuan: senator, cuowu: error, gongji: attack, chengren-le: admitted
jizhe       :: =Crel N
yiyuan      :: Dnom -nom
yiyuan      :: D
cuowu       :: D
gongji      :: =D V
chengren-le :: =D V
