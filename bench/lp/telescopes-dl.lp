% telescopes.lp for clingo-dl.
{ on(R,T) : sees(T,R) } 1 :- request(R,_,_).
taken(R) :- on(R,_).
&diff{ 0 - s(R) } <= -A :- visible(R,A,_).
&diff{ s(R) - 0 } <= L :- visible(R,_,B), request(R,D,_), L = B-D.
same(R,S) :- on(R,T), on(S,T), R < S.
{ first(R,S); first(S,R) } = 1 :- same(R,S).
&diff{ s(R) - s(S) } <= -G :- first(R,S), request(R,D,_), G = D+1.
#minimize { V,R : request(R,_,V), not taken(R) }.
#show.
