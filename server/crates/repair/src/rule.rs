//! Every rule by which the search changes a program: its name, its price and an example.
//!
//! A *price* says how unlikely the change is to be what the author meant. Cheap changes are tried
//! first, and the cheapest fix is shown first. A rule may add a surcharge to its price, for example
//! for a variable that is named far away. `scripts/fit-fixes` corrects the prices by how often each
//! rule's edits turn out wrong.
//!
//! In an example, `«before¦after»` marks the change, and what precedes `---` stands outside `main`.
//! Each example is its rule's test: see `rules/examples.rs`. The rules' code is in `rules/`.

use std::ops::Add;

macro_rules! rules {
    ($($name:ident $price:literal $example:literal)*) => {
        /// A kind of change to a program.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $($name),*
        }

        impl Rule {
            #[cfg(test)]
            pub(crate) const EXAMPLES: &[(Rule, &str)] = &[$((Self::$name, $example)),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$name => stringify!($name)),*
                }
            }

            pub(crate) fn price(self) -> u32 {
                match self {
                    $(Self::$name => $price),*
                }
            }
        }
    };
}

rules! {
    // Comparisons and conditions
    Boundary              11  "if (i «<¦<=» n) a++;"
    ReverseOrder          19  "if (i «<¦>» n) a++;"
    NegateOrder           23  "if (i «<¦>=» n) a++;"
    OrderToEquality       24  "if (i «<=¦==» n) a++;"
    NegateEquality        19  "if (i «==¦!=» n) a++;"
    EqualityToOrder       16  "if (i «==¦>=» n) a++;"
    AndForOr              16  "if (a «&&¦||» b) i++;"
    AllBoundaries         17  "if (a «>¦>=» 0 && b «>¦>=» 0) i++;"
    ReverseAllOrders      19  "if (a «>¦<» n && b «>=¦<=» n) i++;"
    AllAndForOr           22  "if (a «&&¦||» b «&&¦||» n) i++;"
    BitwiseToLogical      15  "if (a «&¦&&» b) i++;"
    AssignToCompare        6  "if (a «=¦==» b) i++;"
    CompareToAssign        6  "a «==¦=» b;"
    GroupAssignment        6  "while («c = getchar()¦(c = getchar())» != EOF) n++;"
    GroupBitTest          10  "if («a & 1¦(a & 1)» == 0) n++;"
    SplitChain            10  "if (a < i«¦ && i» < b) n++;"
    RepeatComparison      14  "if (a == 1 || «¦a == »2) n++;"
    CompareStrings        12  "if («s == t¦strcmp(s, t) == 0») n++;"
    Negate                23  "if («¦!»a) n++;"
    CompareTruth          24  "if (a«¦ > 0») n++;"
    DropTest              24  "if (a < b« && i < n¦») n++;"
    OtherEndOfText        13  "while (c != ' '«¦ && c != EOF») c = getchar();"
    AndTest               31  "if (a < b«¦ && a != 0») n++;"
    OrTest                34  "if (a < b«¦ || a == 0») n++;"
    BoundsTest            23  "a = n; while («¦i < n && »v[i] == 0) i++;"
    NullTest              17  "if («¦p != NULL && »p->key == a) n++;"

    // Arithmetic
    PlusForMinus          20  "n = a «+¦-» b;"
    QuotientForRemainder  19  "n = a «/¦%» b;"
    OtherArithmetic       24  "n = a «+¦*» b;"
    OtherBitwise          20  "n = a «|¦&» b;"
    Accumulate            21  "n «=¦+=» a;"
    Overwrite             21  "n «+=¦=» a;"
    ReversedCompound       9  "n «=+¦+=» a;"
    SwapAssignment        22  "«a = b¦b = a»;"
    SwapOperands          23  "n = «a - b¦b - a»;"
    SwapChoices           20  "n = i ? «a : b¦b : a»;"
    KeepOneChoice         29  "n = «i ? a : b¦a»;"
    Regroup               20  "n = «a + b¦(a + b)» / 2;"
    DropParentheses       27  "n = «(a + b)¦a + b» / 2;"
    DropUnary             20  "n = «-¦»a;"
    DropCast              26  "x = «(int) ¦»x * 2;"
    DropOffset            14  "n = a« + 1¦»;"
    DropOperand           25  "n = a« * b¦»;"
    OffByOne              21  "v[n«¦ - 1»] = a;"
    OffByTwo              31  "n = a«¦ + 2»;"
    DoubleOrHalve         30  "n = a«¦ / 2»;"
    AddVariable           32  "n = a«¦ + b»;"
    ScaleByVariable       36  "n = a«¦ * b»;"
    TakeRemainder         33  "i = 10; n = a«¦ % 10»;"
    ReduceModulo          18  "a %= 1000000007; n = «a * b¦a * b % 1000000007»;"
    PositiveRemainder     16  "n = «(a - b) % 1000000007¦((a - b) % 1000000007 + 1000000007) % 1000000007»;"
    NegateValue           31  "n = «¦-»a;"
    AbsoluteValue         28  "n = «a - b¦abs(a - b)»;"
    DigitValue            20  "n = c«¦ - '0'»;"
    DivideAsDouble        16  "x = «¦(double) »a / b;"
    ComputeAsLong         13  "x = «¦(long long) »a * b;"
    RoundToNearest        18  "n = x * 100«¦ + 0.5»;"
    UnsignedCharacter     16  "v[«¦(unsigned char) »c]++;"
    PrefixForPostfix      16  "v[«++i¦i++»] = a;"
    DropIncrement         24  "n = «i++¦i + 1»;"
    OtherStep             29  "«i++¦i += 2»;"

    // Variables and members
    OtherVariable         21  "n = «a¦b»;"
    OtherMember           21  "n = p->«key¦size»;"
    OtherElement          26  "v[i] = 0; n = «a¦v[i]»;"
    OtherConstant         22  "enum { LOW, HIGH }; --- n = «LOW¦HIGH»;"
    DropLink              20  "q = p«->next¦»;"
    FollowLink            23  "q = p«¦->next»;"
    PointerToNull         26  "q = «p¦NULL»;"
    NullToPointer         23  "p->key = 0; q = «NULL¦p»;"
    FirstElement          27  "n = v[«i¦0»];"
    NumberToVariable      25  "if (i < «9¦n») a++;"
    ExpressionToVariable  30  "n = «a + b¦i»;"
    ExpressionToConstant  31  "n = «a¦0»;"
    CallInstead           28  "int g; int twice() { return 2 * g; } --- n = «g¦twice()»;"

    // Literals
    NumberOffByOne        18  "i = «1¦0»;"
    NumberSlip            23  "n = «100¦1000»;"
    NumberFromFile        26  "a = 60; n = «24¦60»;"
    RoundNumber           25  "n = «100¦250»;"
    ExtremeStart          23  "#include <limits.h>\n--- n = «0¦INT_MIN»; if (a > n) n = a;"
    LongerLoop            21  "for (i = 0; i < «100¦10000»; i++) a++;"
    NearbyNumber          30  "n = «3¦7»;"
    NumberFromTests       34  "n = «12¦365»;"
    SolvedNumber          27  "n = «3¦47»;"
    SolvedInitializer     38  "int m = «a¦47»;"
    TableEntry            16  "int days[] = {31, «28¦47»};"
    Modulus               14  "n %= «100000007¦1000000007»;"
    DropOctalZero         11  "n = «010¦10»;"
    Mask                  18  "n &= «0xF¦0xFF»;"
    OtherFraction         24  "x = «0.1¦0.01»;"
    FlipBoolean           18  "n = «true¦false»;"
    DigitToCharacter      12  "if (c == «0¦'0'») n++;"
    CharacterToDigit      20  "n = «'0'¦0»;"
    CharacterToEof        17  "if (c == «'.'¦EOF») n++;"
    EofToCharacter        19  r"if (c == «EOF¦'\n'») n++;"
    BlankCharacter        21  "c = «'_'¦' '»;"
    NearbyCharacter       22  "c = «'a'¦'A'»;"
    CharacterFromFunction 25  "s[0] = '#'; c = «'*'¦'#'»;"
    LabelFromTests        18  "switch (c) { case «'d'¦'w'»: n++; }"
    Misspelling           12  r#"strcpy(s, «"Febuary"¦"February"»);"#

    // Calls, input and output
    SwapArguments         20  "strcpy(«s, t¦t, s»);"
    OtherFunction         21  "x = «floor¦ceil»(x);"
    DropCall              26  "n = «abs(a)¦a»;"
    KeepResult            13  "«¦c = »toupper(c);"
    TruncateResult        24  "x = «¦(long long) »sqrt(x);"
    AddressForInput        6  r#"scanf("%d", «¦&»n);"#
    InputConversion       13  r#"scanf("«%f¦%lf»", &x);"#
    PlainInputFormat      13  r#"scanf("«n = ¦»%d", &n);"#
    SkipCharacter         23  r#"scanf("%d", &n);«¦ getchar();»"#
    MissingRead           14  r#"int m; «¦scanf("%d", &m); »a = m;"#
    SkipCount             24  r#"«¦scanf("%*d"); »scanf("%s", s);"#
    CutNewline            20  r#"fgets(s, 9, stdin);«¦ s[strcspn(s, "\n")] = '\0';»"#
    ReadInCondition       10  r#"while («!feof(stdin)¦fgets(s, 9, stdin) != NULL») { «fgets(s, 9, stdin); ¦»n++; }"#
    DiscardLine           18  r#"while (n < 1) { scanf("%d", &n);«¦ scanf("%*[^\n]");» }"#
    BufferFormat          15  r#"sprintf(s, "«%d¦%02d»", n);"#
    CastPrinted           12  r#"printf("%d", «¦(int) »x);"#
    PrintAsString         12  r#"printf("«%c¦%s»", s);"#
    MissingPrintArgument  14  r#"printf("%d"«¦, n»);"#
    PrintResult           28  r#"«¦printf("%d\n", n); »return 0;"#
    PrintCount            24  r#"«¦printf("%d\n", n); »while (n--) puts(s);"#
    ClampPrinted          20  r#"printf("%d", «a - b¦a - b < 0 ? 0 : a - b»);"#
    ElsePrintAnswer       24  r#"if (a) printf("yes");«¦ else printf("no");»"#
    GuardSeparator        17  r#"for (i = 1; i <= n; i++) { «¦if (i < n) »printf(" "); }"#
    AddSeparator          21  r#"while (i <= n) { printf("%d", i);«¦ if (i < n) printf(" ");» }"#
    // The whole price of these two is the distance between the old format and the new.
    PrintedText            0  r#"printf("«Sum: %d¦%d\n»", n);"#
    PrintedWords           0  r#"printf("«odd¦even»");"#

    // Memory
    RoomForTerminator      8  "p->name = malloc(strlen(s)«¦ + 1»);"
    SizeOfPointee          9  "p = malloc(sizeof(«¦*»p));"
    CountInBytes           9  "memset(v, 0, n«¦ * sizeof(v[0])»);"
    Terminator            16  r"for (i = 0; i < n; i++) s[i] = c;«¦ s[i] = '\0';»"
    OneMoreElement        15  "char word[«4¦5»];"
    LargerArray           17  "int table[«100¦1000»];"
    AllocateElements       9  "p = malloc(n«¦ * sizeof(*p)»);"
    AllocateOneMore       15  "p = malloc(«n¦(n + 1)» * sizeof(*p));"
    ZeroAllocation        12  "p = «malloc(n * sizeof(*p))¦calloc(n, sizeof(*p))»;"
    GrowSibling           16  "q = p; p = realloc(p, n * sizeof(*p));«¦ q = realloc(q, n * sizeof(*q));»"
    CopyText              17  "p->name = «s¦strdup(s)»;"
    StaticArray           14  "char *f(void) { «¦static »char text[9]; return text; } ---"
    SaveNext              10  "while (p) { «¦struct node *next = p->next; »free(p); p = «p->next¦next»; }"
    FreeLater             14  "«free(p); a = p->key;¦a = p->key; free(p);»"
    ClearAfterFree        20  "free(p);«¦ p = NULL;»"
    FreeMember            24  "«¦free(p->name); »free(p);"

    // Statements
    DropStatement         23  "a = 1;« b = 2;¦»"
    DropOutput            16  r#"«puts("Enter n:"); ¦»a = 1;"#
    DropRelease           30  "«free(p); ¦»a = p->key;"
    DropJump              21  "while (n--) { a++;« break;¦» }"
    DropIf                28  "«if (a) b++; ¦»n++;"
    DropIfHead            27  "«if (a) ¦»b++;"
    DropElseKeyword       24  "if (a) b++; «else ¦»n++;"
    DropElseBranch        23  "if (a) b++;« else n++;¦»"
    AddElse               19  "if (a) n++; «¦else »if (b) n--;"
    GuardStatement        34  "«¦if (a != 0) »a--;"
    ClampAtZero           27  "n -= a;«¦ if (n < 0) n = 0;»"
    SwapStatements        25  "«a = b; b = n;¦b = n; a = b;»"
    MoveOutOfBranch       26  "if (a) { b++; «n++; }¦} n++;»"
    MoveIntoBranch        28  "if (a) { b++; «} n++;¦n++; }»"
    OtherJump             22  "while (n--) if (a) «break¦continue»;"
    BreakAfterCase        12  "switch (n) { case 1: a++;«¦ break;» case 2: b++; }"
    LeaveLoop             24  "while (n--) if (a) { b = n;«¦ break;» }"
    ReturnAfterOutput     23  r#"if (a) { puts("no");«¦ return 0;» }"#
    IfToWhile             27  "«if¦while» (a > b) a -= b;"
    StraySemicolon         8  "if (a)«;¦» b++;"
    BraceIndented         10  "if (a)«¦ {»\n  b++;\n  n++;«¦ }»"
    BraceNext             30  "if (a) «¦{ »b++; n++;«¦ }»"

    // Forgotten statements
    ReturnIfNull          20  "int f(struct node *p) { «¦if (p == NULL) return 0; »return p->key; } ---"
    SkipIfNull            22  "«¦if (p != NULL) »p->key = 0;"
    FirstLink             19  "q = all[i]; «¦if (p == NULL) all[i] = q->next; else »p->next = q->next;"
    EarlyReturn           26  "void f(int *a, int *b) { «¦if (a == b) return; »*a ^= *b; } ---"
    ReturnFromBranch      27  "void f(int n) { if (n) { n--;«¦ return;» } n++; } ---"
    ReturnResult          10  "int f(int n) { if (n) «¦return »f(n - 1); return 0; } ---"
    FinalReturn           12  "int f(int n) { n++;«¦ return n;» } ---"
    MissingCall           26  "void g(int n) {} void f(int n) { g(n); } --- a = 1;«¦ g(n);»"
    MissingStore          27  "int count; void f(void) { count++; } --- a = 1;«¦ count++;»"
    MissingLink           27  "q->key = p->key;«¦ q->next = p;»"
    ClearMember           29  "p->key = a;«¦ p->next = NULL;»"
    CountMember           30  "p->key = a;«¦ p->size++;»"
    MirrorStatement       22  "void link(int a, int b) {} --- link(a, b);«¦ link(b, a);»"
    UndoMark              18  "int on[9]; void f(int i) { on[i] = 1; f(i + 1);«¦ on[i] = 0;» } ---"
    AdvancePointer        16  "while (p) { n++;«¦ p = p->next;» }"

    // Loops
    ReverseLoop           25  "for («i = 0; i < n; i++¦i = n - 1; i >= 0; i--») a++;"
    ShiftLoop             20  "for (i = «0¦1»; i «<¦<=» n; i++) a++;"
    StartAfterOuter       22  "for (a = 0; a < n; a++) for (b = «0¦a + 1»; b < n; b++) i++;"
    MoveOutOfLoop         22  "while (n--) { a++; «b++; }¦} b++;»"
    MoveIntoLoop          23  "while (n--) { a++; «} b++;¦b++; }»"
    MoveToLoopEnd         27  "while (n) { «n--; a++; b++;¦a++; b++; n--;» }"
    ResetBeforeLoop       24  "«¦a = 0; »while (n--) a++;"
    ResetEachRound        27  "while (n--) { «¦a = 0; »a += n; }"
    CopyBeforeLoop        32  "«¦a = b; »while (a) a /= 10;"
    ResetInBranch         31  "while (n--) { a++; if (c) { b++;«¦ a = 0;» } }"
    CountInBranch         34  "while (n--) { a = n; if (c) { b = 1;«¦ a++;» } }"
    MissingStep           23  "while (i < n) { a += i;«¦ i++;» }"
    ReadAgain             21  "c = getchar(); while (c != EOF) { n++;«¦ c = getchar();» }"
    RepeatInLoop          29  "a = n % 10; while (a) { n /= 10;«¦ a = n % 10;» }"
    RepeatAfterLoop       31  "while (n--) { a += b; }«¦ a += b;»"

    // Declarations
    Initialize             8  "int sum«¦ = 0»;"
    WidenInteger           8  r#"«int¦long long» m; printf("«%d¦%lld»", m);"#
    FloatToDouble         20  "«float¦double» y;"
    NarrowToInt           24  "«char¦int» d;"
    IntToDouble           24  "«int¦double» mean;"
    WidenAll              24  "«float¦double» y; «float¦double» z;"
    MacroParentheses       8  "#define TWICE(y) «y * 2¦((y) * 2)»\n--- n = TWICE(a + b);"

    // Added to the price of another rule's change
    RepeatChange           8  "if (i «<¦<=» n) a++; if (i «<¦<=» n) b++;"
    AlsoInitialize         6  "int sum«¦ = 0»;"
}

impl Rule {
    /// The rule that undoes the same misunderstanding at a single operator.
    pub(crate) fn family(self) -> Self {
        match self {
            Self::AllBoundaries => Self::Boundary,
            Self::ReverseAllOrders => Self::ReverseOrder,
            Self::AllAndForOr => Self::AndForOr,
            other => other,
        }
    }

    /// Whether its change was solved for from the expected output.
    pub(crate) fn is_printed(self) -> bool {
        matches!(self, Self::PrintedText | Self::PrintedWords)
    }
}

/// A rule, with the price of one change that it makes. `Rule::Boundary + 2` adds a surcharge.
#[derive(Clone, Copy, Debug)]
pub struct PricedRule {
    pub(crate) rule: Rule,
    pub(crate) price: u32,
}

impl From<Rule> for PricedRule {
    fn from(rule: Rule) -> Self {
        let price = rule.price();
        Self { rule, price }
    }
}

impl Add<u32> for Rule {
    type Output = PricedRule;

    fn add(self, surcharge: u32) -> PricedRule {
        PricedRule::from(self) + surcharge
    }
}

impl Add<u32> for PricedRule {
    type Output = Self;

    fn add(self, surcharge: u32) -> Self {
        let price = self.price + surcharge;
        Self { price, ..self }
    }
}
