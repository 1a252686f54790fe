* Three months of making and storing, with a fixed cost of 500. SHIFT, the change of
* output from the first month to the second, is free but may be at most 15 either way.
NAME          PRODUCTION
ROWS
 N  COST
 E  MONTH1
 E  MONTH2
 E  MONTH3
 E  CHANGE
 L  SMOOTH
COLUMNS
    MAKE1     COST                10   MONTH1               1
    MAKE1     CHANGE              -1
    MAKE2     COST                14   MONTH2               1
    MAKE2     CHANGE               1
    MAKE3     COST                17   MONTH3               1
    STORE1    COST                 2   MONTH1              -1
    STORE1    MONTH2               1
    STORE2    COST                 2   MONTH2              -1
    STORE2    MONTH3               1
    SHIFT     CHANGE              -1   SMOOTH               1
RHS
    RHS       COST              -500   MONTH1              40
    RHS       MONTH2              50   MONTH3              70
    RHS       SMOOTH              15
RANGES
    RANGE     SMOOTH              30
BOUNDS
 UP BOUND     MAKE1               80
 UP BOUND     STORE2              30
 FR BOUND     SHIFT
ENDATA
