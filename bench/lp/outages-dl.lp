% outages.lp for clingo-dl. Units that are shut down together are ordered by name.
&diff{ 0 - s(U) } <= -A :- unit(U,_,A,_).
&diff{ s(U) - 0 } <= B-D :- unit(U,D,_,B).
near(U,V) :- unit(U,_,A,B), unit(V,_,C,D), U < V, A < D, C < B.
{ first(U,V); first(V,U) } = 1 :- near(U,V).
&diff{ s(U) - s(V) } <= 0 :- first(U,V), U < V.
&diff{ s(U) - s(V) } <= -1 :- first(U,V), U > V.
{ down(V,U) } :- first(V,U).
&diff{ s(V) - s(U) } <= -D :- first(V,U), not down(V,U), unit(V,D,_,_).
&diff{ s(U) - s(V) } <= D-1 :- down(V,U), unit(V,D,_,_).
:- feeds(U,G), spares(G,K), #count{ V : down(V,U), feeds(V,G) } >= K.
#show.
