* The model of certificate.json. Neither file may change: every release must accept the pair.
NAME          sample
OBJSENSE
    MAX
ROWS
 N  profit
 L  cap
 L  mix
 G  left
 G  right
 E  stock
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x         profit    3              cap       2
    x         mix       1
    y         profit    1              cap       2
    y         left      -10            right     10
    y         stock     -1
    MARKER    'MARKER'                 'INTEND'
    s         profit    -2             mix       -1
    f         profit    -1             left      10
    f         right     10
    t         profit    1              stock     1
RHS
    rhs       profit    -10            cap       7
    rhs       mix       1.5            left      -5
    rhs       right     5
RANGES
    range     mix       11.5
BOUNDS
 LO bound     x         -0.5
 UP bound     x         4.5
 PL bound     y
 FR bound     f
ENDATA
