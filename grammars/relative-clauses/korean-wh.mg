# Korean relative clauses, wh analysis: the marker moves to the right of CP, then CP moves before the noun.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε           :: =T C
ε           :: =v +nom T
# The object moves before the verb.
ε           :: =V =Dnom +acc v

# The relative clause.
ε           :: =T +>wh Crel -cp
ε           :: =N +cp Dnom -nom
-n          :: Dnom -nom -wh
-n          :: D -acc -wh

# kica: reporter, uywon: senator, silswu: error, kongkyekha: attacked, siinhayssta: admitted
kica-ka     :: =Crel N
uywon-i     :: Dnom -nom
uywon-ul    :: D -acc
silswu-lul  :: D -acc
kongkyekha  :: =D V
siinhayssta :: =D V
