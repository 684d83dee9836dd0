% Each power unit is shut down for an overhaul within its window. A grid, such as a region or the
% whole country, can spare only so many of its units at a time.
element(U) :- unit(U,_,_,_).
&time{ duration(U) } = D :- unit(U,D,_,_).
&time{ start(U) } >= A :- unit(U,_,A,_).
&time{ end(U) } <= B :- unit(U,_,_,B).
% It is enough to count the units that are down whenever another one, U, is shut down.
near(U,V) :- unit(U,_,A,B), unit(V,_,C,D), U != V, A < D, C < B.
down(V,U) :- near(U,V), &holds(U,V){ s; si; eq; d; f; oi }.
:- feeds(U,G), spares(G,K), #count{ V : down(V,U), feeds(V,G) } >= K.
#show.
