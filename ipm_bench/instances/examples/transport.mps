* Three depots supply four shops. Supply equals demand, so one equation is redundant.
NAME          TRANSPORT
ROWS
 N  COST
 E  NORTH
 E  SOUTH
 E  WEST
 E  SHOPA
 E  SHOPB
 E  SHOPC
 E  SHOPD
COLUMNS
    NORTH_A   COST                 4   NORTH                1
    NORTH_A   SHOPA                1
    NORTH_B   COST                 9   NORTH                1
    NORTH_B   SHOPB                1
    NORTH_C   COST                 7   NORTH                1
    NORTH_C   SHOPC                1
    NORTH_D   COST                12   NORTH                1
    NORTH_D   SHOPD                1
    SOUTH_A   COST                 8   SOUTH                1
    SOUTH_A   SHOPA                1
    SOUTH_B   COST                 5   SOUTH                1
    SOUTH_B   SHOPB                1
    SOUTH_C   COST                 6   SOUTH                1
    SOUTH_C   SHOPC                1
    SOUTH_D   COST                10   SOUTH                1
    SOUTH_D   SHOPD                1
    WEST_A    COST                11   WEST                 1
    WEST_A    SHOPA                1
    WEST_B    COST                 7   WEST                 1
    WEST_B    SHOPB                1
    WEST_C    COST                13   WEST                 1
    WEST_C    SHOPC                1
    WEST_D    COST                 3   WEST                 1
    WEST_D    SHOPD                1
RHS
    RHS       NORTH               40
    RHS       SOUTH               55
    RHS       WEST                25
    RHS       SHOPA               30
    RHS       SHOPB               20
    RHS       SHOPC               45
    RHS       SHOPD               25
ENDATA
