* The most profitable 100 tonnes of an alloy, with its copper and zinc in given ranges.
NAME blending
OBJSENSE
    MAX
ROWS
 N profit
 E tonnes
 G copper_content
 L zinc_content
COLUMNS
 brass_scrap profit 30 tonnes 1
 brass_scrap copper_content 0.6 zinc_content 0.35
 bronze_scrap profit 22 tonnes 1
 bronze_scrap copper_content 0.85 zinc_content 0.05
 pure_copper profit -8 tonnes 1
 pure_copper copper_content 1
 pure_zinc profit 35 tonnes 1
 pure_zinc zinc_content 1
RHS
 rhs tonnes 100 copper_content 72
 rhs zinc_content 24
RANGES
 range copper_content 6 zinc_content 4
BOUNDS
 UP stock brass_scrap 45
 UP stock bronze_scrap 30
ENDATA
