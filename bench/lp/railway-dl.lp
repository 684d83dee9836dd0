% railway.lp for clingo-dl.
length(leg(T,I),D) :- leg(T,I,_,D).
&diff{ 0 - leg(T,I) } <= -A :- window(T,I,A,_).
&diff{ leg(T,I) - 0 } <= B-D :- window(T,I,_,B), leg(T,I,_,D).
&diff{ leg(T,I) - leg(T,J) } <= -D-1 :- leg(T,I,_,D), leg(T,J,_,_), J = I+1.
uses(leg(T,I),S,A,B) :- leg(T,I,S,_), window(T,I,A,B).
{ first(L,M); first(M,L) } = 1 :- uses(L,S,A,B), uses(M,S,C,D), L < M, A <= D, C <= B.
&diff{ L - M } <= -D-1 :- first(L,M), length(L,D).
#show.
