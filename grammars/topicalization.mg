# The running example of Graf, Monette and Zhang (2017): "John, the girl likes".
# A subject (Dnom) moves to TP. A topic stops at the edge of vP on its way to CP.
%start C

ε     :: =T C
ε     :: =T +top C
ε     :: =v +nom T
ε     :: =V =Dnom v
ε     :: =V =Dnom +f v

likes :: =D V
girl  :: N
the   :: =N D
the   :: =N Dnom -nom
the   :: =N D -f -top
John  :: D
John  :: Dnom -nom
John  :: D -f -top
