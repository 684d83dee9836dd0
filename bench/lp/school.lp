% Put each lesson into a room, and into a morning or afternoon on which its teacher works. A class,
% a teacher and a room have one lesson at a time. Some lessons should come before another, and some
% should lead straight into another.
element(S) :- shift(S,_,_).
&time{ start(S) } = A :- shift(S,A,_).
&time{ end(S) } = B :- shift(S,_,B).
element(L) :- lesson(L,_,_,_).
&time{ duration(L) } = D :- lesson(L,_,_,D).
{ in(L,S) : works(T,S) } = 1 :- lesson(L,_,T,_).
{ room(L,R) : suits(R,L) } = 1 :- lesson(L,_,_,_).
&require(L,S){ s; d; f; eq } :- in(L,S).
clash(L,M) :- lesson(L,C,_,_), lesson(M,C,_,_), L < M.
clash(L,M) :- lesson(L,_,T,_), lesson(M,_,T,_), L < M.
clash(L,M) :- room(L,R), room(M,R), L < M.
&require(L,M){ b; m; mi; bi } :- clash(L,M).
:~ prepares(L,M), not &holds(L,M){ b; m }. [2,prepares,L,M]
:~ double(L,M), not &holds(L,M){ m }. [1,double,L,M]
#show.
