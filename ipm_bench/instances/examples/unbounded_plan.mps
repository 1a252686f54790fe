* Goods sell for more than their parts and hours cost, and nothing limits the market.
NAME          UNBOUNDED_PLAN
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  PARTS
 L  HOURS
COLUMNS
    SELL      PROFIT               9   PARTS                2
    SELL      HOURS                1
    BUY       PROFIT              -2   PARTS               -1
    HIRE      PROFIT              -3   HOURS               -1
RHS
    RHS       PARTS               10   HOURS                8
ENDATA
