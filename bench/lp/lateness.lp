% Each step of a job takes some time on one machine. A job has a release date and a due date, and a
% price for each unit of time by which it ends early or late.
element(op(J,I)) :- op(J,I,_,_).
&require{ duration(op(J,I)) } = D :- op(J,I,_,D).
&require{ start(op(J,1)) } >= R :- release(J,R).
&require(op(J,I),op(J,I+1)){ b; m } :- op(J,I,_,_), op(J,I+1,_,_).
&require(op(J,I),op(K,L)){ b; m; mi; bi } :- op(J,I,M,_), op(K,L,M,_), J < K.
&cost{ W*max(0, end(op(J,I)) - D) } :- due(J,I,D), late(J,W).
&cost{ W*max(0, D - end(op(J,I))) } :- due(J,I,D), early(J,W).
#defined early/2.
#show.
