\ A made-up plant: choose whole batches of each product for the most profit within the hours of each shop.
Maximize
 profit: 71 p1 + 86 p2 + 82 p3 + 104 p4 + 70 p5 + 87 p6 + 80 p7 + 68 p8 + 70 p9 + 75 p10 + 96 p11 + 107 p12
Subject To
 casting: 18 p1 + 40 p2 + 37 p3 + 11 p4 + 26 p5 + 33 p6 + 40 p7 + 7 p8 + 3 p9 + 33 p10 + 19 p11 + 38 p12 <= 213
 milling: 17 p1 + 15 p2 + 33 p3 + 37 p4 + 38 p5 + 33 p6 + 28 p7 + 12 p8 + 17 p9 + 12 p10 + 36 p11 + 27 p12 <= 213
 welding: 3 p1 + 7 p2 + 13 p3 + 40 p4 + 5 p5 + 22 p6 + 4 p7 + 20 p8 + 33 p9 + 27 p10 + 30 p11 + 28 p12 <= 162
 painting: 39 p1 + 31 p2 + 11 p3 + 26 p4 + 9 p5 + 5 p6 + 11 p7 + 34 p8 + 16 p9 + 19 p10 + 30 p11 + 22 p12 <= 177
Bounds
 p1 <= 4
 p2 <= 4
 p3 <= 4
 p4 <= 4
 p5 <= 4
 p6 <= 4
 p7 <= 4
 p8 <= 4
 p9 <= 4
 p10 <= 4
 p11 <= 4
 p12 <= 4
General
 p1 p2 p3 p4 p5 p6 p7 p8 p9 p10 p11 p12
End
