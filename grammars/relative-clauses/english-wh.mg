# English relative clauses, wh analysis: the pronoun moves, and the head noun selects the clause.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε               :: =T C
ε               :: =v +nom T
ε               :: =V =Dnom v
ε               :: =V =Dnom +>ex v
that            :: =T Cthat

# The relative clause. With -ex it is extraposed to the right of vP.
ε               :: =T +wh Crel
ε               :: =T +wh Crel -ex
who             :: D -wh
who             :: Dnom -nom -wh

the             :: =N D
the             :: =N Dnom -nom
fact            :: =Cthat N
office supplies :: D
error           :: N
boy             :: N
boy             :: =Crel N
employee        :: N
employee        :: =Crel N
executive       :: N
executive       :: =Crel N
man             :: N
man             :: =Crel N
manager         :: N
manager         :: =Crel N
reporter        :: N
reporter        :: =Crel N
senator         :: N
senator         :: =Crel N
woman           :: N
woman           :: =Crel N

admitted        :: =D V
attacked        :: =D V
hired           :: =D V
praised         :: =D V
saw             :: =D V
stole           :: =D V
worried         :: =D V
disappeared     :: V
