% sightseeing.lp for clingo-dl.
{ visit(S) } :- sight(S,_,_).
{ slot(S,A,B) : open(S,A,B) } = 1 :- visit(S).
&diff{ 0 - s(S) } <= -A :- slot(S,A,_).
&diff{ s(S) - 0 } <= B-D :- slot(S,_,B), sight(S,D,_).
{ first(S,T); first(T,S) } = 1 :- visit(S), visit(T), S < T.
&diff{ s(S) - s(T) } <= -D-W :- first(S,T), walk(S,T,W), sight(S,D,_).
#minimize{ V,S : sight(S,_,V), not visit(S) }.
#show.
