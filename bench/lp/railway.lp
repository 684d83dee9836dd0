% Trains run both ways on a single track, and can wait and pass each other only at stations. Leg I
% of a train crosses one section, within a window. A train stops for at least a minute between legs,
% and a section stays empty for at least a minute between trains.
element(leg(T,I)) :- leg(T,I,_,_).
&time{ duration(leg(T,I)) } = D :- leg(T,I,_,D).
&time{ start(leg(T,I)) } >= A :- window(T,I,A,_).
&time{ end(leg(T,I)) } <= B :- window(T,I,_,B).
&require(leg(T,I),leg(T,I+1)){ b } :- leg(T,I,_,_), leg(T,I+1,_,_).
uses(leg(T,I),S,A,B) :- leg(T,I,S,_), window(T,I,A,B).
:- uses(L,S,A,B), uses(M,S,C,D), L < M, A <= D, C <= B, not &holds(L,M){ b; bi }.
#show.
