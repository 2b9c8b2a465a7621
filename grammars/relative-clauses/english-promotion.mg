# English relative clauses, promotion analysis: the head noun moves out of the gap, under a silent D.
%start C

# The clause. A subject (Dnom) starts in vP and moves to TP.
ε               :: =T C
ε               :: =v +nom T
ε               :: =V =Dnom v
ε               :: =V =Dnom +>ex v
that            :: =T Cthat

# The relative clause.
the             :: =Rel D
the             :: =Rel Dnom -nom
who             :: =T +rel Rel
ε               :: =N D -rel
ε               :: =N Dnom -nom -rel

# Only whole phrases move, so to be extraposed the clause must first lose its noun to a higher head.
who             :: =T Crel -ex
ε               :: =Crel +rel Rel

the             :: =N D
the             :: =N Dnom -nom
fact            :: =Cthat N
office supplies :: D
error           :: N
boy             :: N
employee        :: N
executive       :: N
man             :: N
manager         :: N
reporter        :: N
senator         :: N
woman           :: N

admitted        :: =D V
attacked        :: =D V
hired           :: =D V
praised         :: =D V
saw             :: =D V
stole           :: =D V
worried         :: =D V
disappeared     :: V
