% More observations are requested than the telescopes have time for. Lose the least value.
{ on(R,T) : sees(T,R) } 1 :- request(R,_,_).
element(R) :- on(R,_).
&time{ duration(R) } = D :- element(R), request(R,D,_).
&time{ start(R) } >= A :- element(R), visible(R,A,_).
&time{ end(R) } <= B :- element(R), visible(R,_,B).
% A telescope needs a moment to turn, so its observations do not meet.
&require(R,S){ b; bi } :- on(R,T), on(S,T), R < S.
#minimize { V,R : request(R,_,V), not element(R) }.
#show.
