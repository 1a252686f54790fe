* The cheapest day's meals with enough energy, protein and calcium, and not too much fat.
NAME          DIET
ROWS
 N  PRICE
 G  ENERGY
 G  PROTEIN
 G  CALCIUM
 L  FAT
COLUMNS
    RICE      PRICE              0.4   ENERGY             260
    RICE      PROTEIN              5   CALCIUM             20
    RICE      FAT                  1
    BEANS     PRICE              0.7   ENERGY             230
    BEANS     PROTEIN             15   CALCIUM             60
    BEANS     FAT                  1
    CHEESE    PRICE              1.5   ENERGY             200
    CHEESE    PROTEIN             12   CALCIUM            360
    CHEESE    FAT                 16
    KALE      PRICE              0.9   ENERGY              40
    KALE      PROTEIN              3   CALCIUM            180
    EGGS      PRICE              0.8   ENERGY             150
    EGGS      PROTEIN             13   CALCIUM             50
    EGGS      FAT                 10
RHS
    NEEDS     ENERGY            2200   PROTEIN             80
    NEEDS     CALCIUM           1000   FAT                 30
BOUNDS
 UP PORTIONS  RICE                 5
 UP PORTIONS  BEANS                3
 UP PORTIONS  KALE                 2
ENDATA
