# The lexicon of Figures 2 and 3 in Hunter et al. (2019).
# Try: what John buys
#      what John buys books about
%start c
ε     :: =v +wh c
what  :: d -wh
John  :: d
buys  :: =d =d v
books :: =p d
about :: =d p
