//! The items in the public modules of `faultline-ir`.

use super::*;

fn binding() {
    builds!(Binding {
        value: Option<usize>,
        width: Option<usize>,
        precision: Option<usize>,
        mismatch: Option<String>,
    });
    implements!(Binding: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
}

fn value<'a>() {
    matches_in_full!(Value { Bits(u64), Extended(u64, u64), Text(&'a [u8]) });
    implements!(Value<'a>: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
}

fn scanned() {
    builds!(Scanned {
        result: i32,
        consumed: usize,
        reached_end: bool,
        stores: Vec<Vec<u8>>,
        unmodelled: Option<&'static str>,
    });
    implements!(Scanned: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
    let _: fn() -> Scanned = Scanned::unreadable;
}

fn piece() {
    matches_in_full!(Piece { Literal(Vec<u8>), Conversion(Conversion) });
    implements!(Piece: Clone, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn conversion() {
    builds!(Conversion {
        position: Option<u32>,
        flags: Flags,
        width: Amount,
        precision: Amount,
        length: Length,
        letter: u8,
        range: Range<usize>,
    });
    implements!(Conversion: Clone, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(&Conversion) -> Class = Conversion::class;
    let _: fn(&Conversion) -> bool = Conversion::is_wide;
    let _: fn(&Conversion, u64) -> bool = Conversion::is_unmodelled;
    let _: fn(&Conversion) -> usize = Conversion::padded_length;
    let _: fn(&Conversion, usize) -> Conversion = Conversion::capped;
    let _: fn(&Conversion, Option<i32>, Option<i32>) -> Conversion = Conversion::with_stars;
}

fn flags() {
    let _: fn(&Flags) -> &bool = |it| &it.left;
    let _: fn(&Flags) -> &bool = |it| &it.plus;
    let _: fn(&Flags) -> &bool = |it| &it.space;
    let _: fn(&Flags) -> &bool = |it| &it.alternate;
    let _: fn(&Flags) -> &bool = |it| &it.zero;
    implements!(Flags: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
}

fn amount() {
    matches_in_full!(Amount { Absent, Number(u32), Star });
    implements!(Amount: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(Amount) -> Option<usize> = Amount::number;
}

fn length() {
    matches_in_full!(Length {
        Plain,
        Char,
        Short,
        Long,
        LongLong
    });
    implements!(Length: Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(Length) -> (Scalar, Scalar) = Length::integers;
}

fn class() {
    matches_in_full!(Class {
        Signed(Scalar),
        Unsigned(Scalar),
        Float,
        Extended,
        Char,
        Text,
        Pointer,
        Count,
        Invalid,
    });
    implements!(Class: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn binary_op() {
    matches_in_full!(BinaryOp {
        Add,
        Sub,
        Mul,
        Div,
        Rem,
        And,
        Or,
        Xor,
        Shl,
        Shr
    });
    implements!(BinaryOp: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn comparison() {
    matches_in_full!(Comparison {
        Eq,
        Ne,
        Lt,
        Le,
        Gt,
        Ge
    });
    implements!(Comparison: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
}

fn pure_function() {
    implements!(PureFunction: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
    let _: fn(&str) -> Option<PureFunction> = PureFunction::named;
    let _: fn(PureFunction) -> u32 = PureFunction::tag;
    let _: fn(PureFunction) -> fn(&[u64]) -> u64 = PureFunction::function;
}

fn disk() {
    let _ = Disk;
    implements!(Disk: Clone, Copy, Debug, Files, Send, Sync);
}

fn entry() {
    builds!(Entry {
        path: PathBuf,
        is_folder: bool
    });
    implements!(Entry: Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Send, Sync);
}

fn files() {
    struct Caller;
    impl Files for Caller {
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            any()
        }
        fn list(&self, _: &Path) -> Vec<Entry> {
            any()
        }
        fn resolve(&self, _: &Path) -> Option<PathBuf> {
            any()
        }
    }
    let _: &dyn Files = &Caller;
    implements!(&dyn Files: Send, Sync);
}

fn memory_files() {
    implements!(MemoryFiles: Clone, Debug, Default, Files, Send, Sync);
    fn with(this: MemoryFiles, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> MemoryFiles {
        MemoryFiles::with(this, path, bytes)
    }
}

fn span() {
    builds!(Span {
        file: FileId,
        start: u32,
        end: u32
    });
    implements!(Span: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
    let _: fn(Span, Span) -> bool = Span::contains;
    let _: fn(Span) -> Range<usize> = Span::range;
}

fn position() {
    builds!(Position {
        line: u32,
        column: u32
    });
    implements!(Position: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
}

fn source_file() {
    let _: fn(&SourceFile) -> &PathBuf = |it| &it.path;
    let _: fn(&SourceFile) -> &Arc<str> = |it| &it.text;
    implements!(SourceFile: Clone, Debug, PartialEq, Eq, Send, Sync);
    fn new(path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> SourceFile {
        SourceFile::new(path, text)
    }
    let _: fn(&SourceFile, u32) -> Position = SourceFile::position;
    let _: fn(&SourceFile, Position) -> u32 = SourceFile::offset;
    let _: fn(&SourceFile, u32) -> &str = SourceFile::line;
}

fn sources() {
    builds!(Sources { files: Table<FileId, SourceFile> });
    implements!(Sources: Clone, Debug, Default, PartialEq, Eq, Send, Sync);
    let _: fn(&Sources, &Path) -> Option<FileId> = Sources::find;
    let _: fn(&Sources, Span) -> &str = Sources::text;
}

fn problem() {
    builds!(Problem { span: Option<Span>, message: String });
    implements!(Problem: Clone, Debug, PartialEq, Eq, Send, Sync);
}

fn mode() {
    builds!(Mode {
        reads: bool,
        writes: bool,
        appends: bool,
        truncates: bool
    });
    implements!(Mode: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
    let _: fn(&[u8], &[u8], bool) -> Option<Mode> = Mode::to_open;
}

fn address_functions() {
    const _: u8 = address::UNINITIALIZED;
    const _: u32 = address::ORIGIN;
    const _: u64 = address::MAX_OBJECT_BYTES;
    const _: u32 = address::FIRST_GLOBAL;
    const _: u32 = address::FIRST_FUNCTION;
    const _: u32 = address::FIRST_STACK;
    const _: u32 = address::FIRST_HEAP;
    const _: u64 = address::STDIN;
    const _: u64 = address::STDOUT;
    const _: u64 = address::STDERR;
    let _: fn(u32) -> u64 = address::start_of;
    let _: fn(u64) -> u32 = address::object;
    let _: fn(u64) -> u32 = address::offset;
    let _: fn(u64, u64) -> u64 = address::moved;
    let _: fn(GlobalId) -> u64 = address::of_global;
    let _: fn(FunctionId) -> u64 = address::of_function;
    let _: fn(u64, usize) -> Option<FunctionId> = address::function_at;
    let _: fn(&[String]) -> Vec<Vec<u8>> = address::arguments;
}

fn format_functions() {
    let _: fn(&[Piece], &[PrintArgument]) -> Vec<Binding> = format::bind;
    let _: fn(&Conversion) -> &'static [u8] = format::null_text;
    let _: fn(&Conversion, Value<'_>, &mut Vec<u8>) = format::render;
    let _: for<'a> fn(&[u8], &[u8], &'a [u8]) -> Cow<'a, [u8]> = format::after_pushed;
    let _: fn(&[u8], &[u8]) -> Scanned = format::scan;
    fn scan_into(format: &[u8], input: &[u8], store: impl FnMut(&[u8])) -> Scanned {
        format::scan_into(format, input, store)
    }
    const _: usize = format::SPARE_OUTPUT;
    let _: fn(&[u8]) -> Vec<Piece> = format::parse;
}

fn ops_functions() {
    let _: fn(BinaryOp, Scalar, u64, u64) -> Option<u64> = ops::binary;
    let _: fn(Comparison, Scalar, u64, u64) -> bool = ops::compare;
    let _: fn(Scalar, Scalar, u64) -> u64 = ops::convert;
}

fn source_functions() {
    let _: fn(&[u8]) -> String = source::decode;
    let _: fn(&Path) -> PathBuf = source::normalize;
    let _: fn(&dyn Files, &Path) -> io::Result<String> = source::read_text;
}

fn stream_functions() {
    let _: fn(&[u8]) -> &[u8] = stream::file_name;
    let _: fn(usize, usize, i64, u64) -> Option<usize> = stream::seek;
}
