* A bakery's week: every kind of row and bound in one small model.
NAME          bakery
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 G  staff
 E  balance
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    loaves    profit    2.5            flour     4
    loaves    staff     -0.5
    ovens     profit    -30            staff     12
    MARKER    'MARKER'                 'INTEND'
    crème     profit    1.25           flour     1.5
    crème     balance   1
    stock     balance   -1
RHS
    RHS       profit    -100           flour     90.5
    RHS       staff     -3             balance   2
BOUNDS
 LO BND       loaves    1
 UP BND       loaves    40
 BV BND       ovens
 UP BND       crème     7.5
 FR BND       stock
ENDATA
