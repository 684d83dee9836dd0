% Give a use to each area, of which a survey tells only some relations, and those vaguely.
element(A) :- suits(A,_).
&require(A,B){ R : surveyed(A,R,B) } :- surveyed(A,_,B).
{ use(A,U) : suits(A,U) } = 1 :- element(A).
% Areas of one use do not overlap, and those of uses that disturb each other do not even touch.
:- use(A,U), use(B,U), A < B, not &holds(A,B){ dc; ec }.
&require(A,B){ dc } :- use(A,U), use(B,V), disturbs(U,V), A != B.
% Every housing area adjoins or overlaps some park.
green(A) :- use(A,housing), use(B,park), &holds(A,B){ ec; po }.
:- use(A,housing), not green(A).
#show.
