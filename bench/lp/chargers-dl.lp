% chargers.lp for clingo-dl.
&diff{ 0 - s(V) } <= -A :- van(V,_,A,_).
&diff{ s(V) - 0 } <= L :- van(V,D,_,B), L = B-D.
parked(V,W) :- van(V,_,A,B), van(W,_,C,E), V != W, A < E, C < B.
{ charging(V,W); done(V,W); later(V,W) } = 1 :- parked(V,W).
&diff{ s(V) - s(W) } <= -D :- done(V,W), van(V,D,_,_).
&diff{ s(W) - s(V) } <= -1 :- later(V,W).
:- van(W,_,_,_), chargers(K), #count{ V : charging(V,W) } >= K.
#show.
