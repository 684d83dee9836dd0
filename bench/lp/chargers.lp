% Each van charges between its arrival and its departure, and at most K charge at a time.
element(V) :- van(V,_,_,_).
&time{ duration(V) } = D :- van(V,D,_,_).
&time{ start(V) } >= A :- van(V,_,A,_).
&time{ end(V) } <= B :- van(V,_,_,B).
% The most vans charge at a time when one of them starts.
parked(V,W) :- van(V,_,A,B), van(W,_,C,E), V != W, A < E, C < B.
charging(V,W) :- parked(V,W), &holds(V,W){ o; fi; di; s; si; eq }.
:- element(W), chargers(K), #count{ V : charging(V,W) } >= K.
#show.
