# A TAG for Dutch cross-serial dependencies: the nouns and their verbs come in the same order.
# Try: dat Jan Piet Marie zag helpen zwemmen
N = {CP, S, NP, V}
T = {dat, Jan, Piet, Marie, zag, helpen, laten, zwemmen, zwemt}
S = CP
I = {dat : (CP dat S), Jan : (NP Jan), Piet : (NP Piet), Marie : (NP Marie),
     zwemt : (S_NA NP (V zwemt)),
     zwemmen : (S_NA (S_OA NP (V ε)) (V zwemmen))}
A = {helpen : (S_NA (S_OA NP S* (V ε)) (V helpen)),
     laten : (S_NA (S_OA NP S* (V ε)) (V laten)),
     zag : (S_NA NP S* (V zag))}
