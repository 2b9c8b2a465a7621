%start c
ε :: =v c
ε :: =v +wh c
likes :: =d =d v
Kim :: d
tea :: d
what :: d -wh
