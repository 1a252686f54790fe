* Wood and labour each suffice for the order of 45 pieces, but not for the same 45.
NAME          INFEASIBLE_PLAN
ROWS
 N  COST
 L  WOOD
 L  LABOUR
 G  ORDER
COLUMNS
    CHAIRS    COST                 3   WOOD                 1
    CHAIRS    LABOUR               3   ORDER                1
    TABLES    COST                 5   WOOD                 3
    TABLES    LABOUR               1   ORDER                1
RHS
    RHS       WOOD                80   LABOUR              80
    RHS       ORDER               45
ENDATA
