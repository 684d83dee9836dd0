% Is a log of reads and writes sequentially consistent? Each operation happens at a point of time,
% and those of a thread happen in their order. A read sees the value of an earlier write to its
% register, and every other write to that register comes before that write or after the read.
element(O) :- write(O,_,_).
element(O) :- read(O,_,_).
&require(O,P){ lt } :- next(O,P).
{ sees(R,W) : write(W,X,V) } = 1 :- read(R,X,V).
&require(W,R){ lt } :- sees(R,W).
:- sees(R,W), read(R,X,_), write(U,X,_), U != W, not &holds(U,W){ lt }, not &holds(R,U){ lt }.
#show.
