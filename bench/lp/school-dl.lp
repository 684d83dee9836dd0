% school.lp for clingo-dl.
length(L,D) :- lesson(L,_,_,D).
{ in(L,S) : works(T,S) } = 1 :- lesson(L,_,T,_).
{ room(L,R) : suits(R,L) } = 1 :- lesson(L,_,_,_).
&diff{ 0 - s(L) } <= -A :- in(L,S), shift(S,A,_).
&diff{ s(L) - 0 } <= B-D :- in(L,S), shift(S,_,B), length(L,D).
clash(L,M) :- lesson(L,C,_,_), lesson(M,C,_,_), L < M.
clash(L,M) :- lesson(L,_,T,_), lesson(M,_,T,_), L < M.
clash(L,M) :- room(L,R), room(M,R), L < M.
together(L,M) :- clash(L,M), in(L,S), in(M,S).
{ first(L,M); first(M,L) } = 1 :- together(L,M).
&diff{ s(L) - s(M) } <= -D :- first(L,M), length(L,D).
{ early(L,M) } :- prepares(L,M).
{ straight(L,M) } :- double(L,M).
&diff{ s(L) - s(M) } <= -D :- early(L,M), length(L,D).
&diff{ s(L) - s(M) } <= -D :- straight(L,M), length(L,D).
&diff{ s(M) - s(L) } <= D :- straight(L,M), length(L,D).
:~ prepares(L,M), not early(L,M). [2,prepares,L,M]
:~ double(L,M), not straight(L,M). [1,double,L,M]
#show.
