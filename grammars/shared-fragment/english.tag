# The shared English fragment as a TAG. A question word and its gap are in one tree, and `did` adjoins between them.
N = {S, NP, VP, V, Wh, Det, N, Aux}
T = {John, Mary, Bill, the, man, dog, saw, see, did, who}
S = S
I = {saw : (S_NA NP (VP (V saw) NP)),
     see : (S_NA Wh (S_OA NP (VP (V see) (NP ε)))),
     John : (NP John), Mary : (NP Mary), Bill : (NP Bill), who : (Wh who),
     man : (NP Det (N man)), dog : (NP Det (N dog)), the : (Det the)}
A = {did : (S_NA (Aux did) S*)}
