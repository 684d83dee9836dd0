% The ranges of six antennas in a made-up town.

element(hill; market; station; harbour; stadium; kiosk).

% The mast on the hill covers the market, and the market covers the kiosk. So
% hill and kiosk overlap too, though no line here says so.
constraint(market,pp,hill).
constraint(kiosk,pp,market).

constraint(station,po,market).
constraint(station,po,harbour).
constraint(harbour,dr,hill).

% The stadium's range is not surveyed yet: partly or wholly within the harbour's.
constraint(stadium,(po;pp),harbour).
