\ Problem name: bakery
\ The same model as bakery.mps.
Maximize
 profit: 2.5 loaves - 30 ovens + 1.25 crème + 100
Subject To
 flour: 4 loaves + 1.5 crème <= 90.5
 staff: -0.5 loaves + 12 ovens >= -3
 balance: crème - stock = 2
Bounds
 1 <= loaves <= 40
 crème <= 7.5
 stock free
Generals
 loaves
Binaries
 ovens
End
