% Choose the sights to visit, and their order, so as to miss as few stars as possible. A visit lies
% within one of the opening times of its sight, and it takes time to walk from one sight to another.
{ element(S) } :- sight(S,_,_).
&time{ duration(S) } = D :- element(S), sight(S,D,_).
{ slot(S,A,B) : open(S,A,B) } = 1 :- element(S).
&time{ start(S) } >= A :- slot(S,A,_).
&time{ end(S) } <= B :- slot(S,_,B).
{ first(S,T); first(T,S) } = 1 :- element(S), element(T), S < T.
&time{ start(T) - end(S) } >= W :- first(S,T), walk(S,T,W).
#minimize{ V,S : sight(S,_,V), not element(S) }.
#show.
