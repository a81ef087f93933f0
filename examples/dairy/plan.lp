\ How much fresh milk should two dairies send to five towns each day?
\ Amounts are in thousands of litres, and costs in euros a day.
Minimize
 daily_cost: 540 hill_to_ashby + 555 hill_to_brook + 590 hill_to_castle + 625 hill_to_dunmere
   + 620 vale_to_brook + 575 vale_to_castle + 565 vale_to_dunmere + 580 vale_to_eastport
   + 1400 hill_night_shift + 1100 vale_night_shift
Subject To
\ Each town gets what it asks for. These are average days; demand.csv replaces the right-hand sides.
 ashby:    hill_to_ashby >= 14
 brook:    hill_to_brook + vale_to_brook >= 22
 castle:   hill_to_castle + vale_to_castle >= 31
 dunmere:  hill_to_dunmere + vale_to_dunmere >= 9
 eastport: vale_to_eastport >= 18
\ A night shift adds to what a dairy can bottle.
 hill_capacity: hill_to_ashby + hill_to_brook + hill_to_castle + hill_to_dunmere - 25 hill_night_shift <= 55
 vale_capacity: vale_to_brook + vale_to_castle + vale_to_dunmere + vale_to_eastport - 20 vale_night_shift <= 48
Binaries
 hill_night_shift vale_night_shift
End
