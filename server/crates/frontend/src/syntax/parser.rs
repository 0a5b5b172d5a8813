//! Runs tree-sitter on the text that atoms show, and flattens its tree into shapes.
//!
//! Atoms hide names and numbers, so an edit leaves the text of most declarations as it was, often
//! that of the edited one too. The shapes of recent trees are kept by their text, for all
//! threads, as each check and each trial of a fix may run on a new one.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree};

use super::Kind;
use crate::watch::Watch;

/// How much text each generation of the cache holds.
const CACHED_BYTES: usize = 1 << 20;

/// A node without its tokens. A tree is a list of these, each before its children.
pub(super) struct Shape {
    pub kind: Kind,
    pub atoms: Range<u32>,
    pub children: u32,
}

/// The index of the atom that the parser cannot take.
pub(super) struct Stuck(pub usize);

struct Engine {
    parser: Parser,
    /// By tree-sitter's id; `None` for punctuation.
    kinds: Vec<Option<Kind>>,
}

/// What was used lately stays when it is full: the older generation goes.
#[derive(Default)]
struct Cache {
    recent: FxHashMap<String, Arc<[Shape]>>,
    older: FxHashMap<String, Arc<[Shape]>>,
    recent_bytes: usize,
}

impl Cache {
    fn get(&mut self, text: &str) -> Option<Arc<[Shape]>> {
        if let Some(shapes) = self.recent.get(text) {
            return Some(shapes.clone());
        }
        let (text, shapes) = self.older.remove_entry(text)?;
        self.insert(text, shapes.clone());
        Some(shapes)
    }

    fn insert(&mut self, text: String, shapes: Arc<[Shape]>) {
        self.recent_bytes += text.len();
        self.recent.insert(text, shapes);
        if self.recent_bytes > CACHED_BYTES {
            (self.older, self.recent_bytes) = (std::mem::take(&mut self.recent), 0);
        }
    }
}

static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::new(Engine::new());
}

/// `atoms` is what each of them shows.
pub(super) fn shapes_of(atoms: &[&str], watch: &Watch) -> Result<Arc<[Shape]>, Stuck> {
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let mut text = String::with_capacity(3 * atoms.len());
    for atom in atoms {
        text.push_str(atom);
        text.push(' ');
    }
    if let Some(shapes) = cache().get(&text) {
        return Ok(shapes);
    }
    let shapes = ENGINE.with_borrow_mut(|engine| engine.shapes_of(&text, atoms, watch))?;
    cache().insert(text, shapes.clone());
    Ok(shapes)
}

impl Engine {
    fn new() -> Self {
        let language = Language::new(tree_sitter_c::LANGUAGE);
        let mut parser = Parser::new();
        parser
            .set_language(&language)
            .expect("the grammar is built for this tree-sitter");
        let kind = |id| {
            language
                .node_kind_for_id(id)
                .filter(|_| language.node_kind_is_named(id))
                .map(kind_named)
        };
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        Self { parser, kinds }
    }

    /// `text` is the atoms, each followed by a space.
    fn shapes_of(
        &mut self,
        text: &str,
        atoms: &[&str],
        watch: &Watch,
    ) -> Result<Arc<[Shape]>, Stuck> {
        // For each byte, how many atoms end before it.
        let owners = atoms
            .iter()
            .zip(0u32..)
            .flat_map(|(atom, index)| std::iter::repeat_n(index, atom.len()).chain([index + 1]));
        let atom_at: Vec<u32> = owners.chain([atoms.len() as u32]).collect();
        let Some(tree) = self.parse(text, watch) else {
            let offset = self.error_offset(text, watch).min(text.len());
            return Err(Stuck(atom_at[offset] as usize));
        };
        Ok(self.flatten(&tree, &atom_at, atoms)?.into())
    }

    /// Gives up at a syntax error, because recovery is slow and only the first error is told.
    fn parse(&mut self, text: &str, watch: &Watch) -> Option<Tree> {
        let mut progress = |state: &ParseState| match state.has_error() || watch.look().is_err() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let options = ParseOptions::new().progress_callback(&mut progress);
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        self.parser.reset();
        let tree = self
            .parser
            .parse_with_options(&mut read, None, Some(options));
        tree.filter(|tree| !tree.root_node().has_error())
    }

    /// Where the parser first got stuck. Its tree shows only how it recovered, but its log tells.
    /// It is also stuck when it takes a keyword for a name, the only real one being `x`.
    fn error_offset(&mut self, text: &str, watch: &Watch) -> usize {
        let offset = Arc::new(Mutex::new(0));
        let (shared, mut stuck) = (offset.clone(), false);
        self.parser.set_logger(Some(Box::new(move |_, message| {
            let word_size = message.strip_prefix("lexed_lookahead sym:identifier, size:");
            stuck |= message.starts_with("resume version")
                || message.starts_with("switch from_keyword")
                || word_size.is_some_and(|size| size != "1" && size != "2");
            let column = message
                .strip_prefix("process version")
                .and_then(|rest| rest.rsplit(':').next()?.parse().ok());
            if let (false, Some(column), Ok(mut offset)) = (stuck, column, shared.lock()) {
                *offset = usize::max(*offset, column);
            }
        })));
        self.parse(text, watch);
        self.parser.set_logger(None);
        offset.lock().map_or(0, |offset| *offset)
    }

    fn flatten(&self, tree: &Tree, atom_at: &[u32], atoms: &[&str]) -> Result<Vec<Shape>, Stuck> {
        let mut shapes: Vec<Shape> = Vec::with_capacity(atoms.len());
        let mut parents: Vec<usize> = Vec::new();
        let mut cursor = tree.walk();
        loop {
            let node = cursor.node();
            if let Some(&Some(kind)) = self.kinds.get(usize::from(node.kind_id())) {
                let range = atom_at[node.start_byte()]..atom_at[node.end_byte()];
                if kind == Kind::Name && atoms[range.start as usize] != "x" {
                    return Err(Stuck(range.start as usize));
                }
                if let Some(&parent) = parents.last() {
                    shapes[parent].children += 1;
                }
                let is_leaf = range.len() == 1 && !parents.is_empty();
                shapes.push(Shape {
                    kind,
                    atoms: range,
                    children: 0,
                });
                if (!is_leaf || kind == Kind::Declaration) && cursor.goto_first_child() {
                    parents.push(shapes.len() - 1);
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Ok(shapes);
                }
                parents.pop();
            }
        }
    }
}

fn kind_named(name: &str) -> Kind {
    match name.trim_start_matches("abstract_") {
        "function_definition" => Kind::FunctionDefinition,
        "declaration" | "field_declaration" | "parameter_declaration" | "type_descriptor" => {
            Kind::Declaration
        }
        "primitive_type" => Kind::Primitive,
        "type_qualifier" | "alignas_qualifier" => Kind::Qualifier,
        "struct_specifier" => Kind::Record,
        "enum_specifier" => Kind::Enum,
        "enumerator" => Kind::Enumerator,
        "field_declaration_list" | "enumerator_list" | "parameter_list" | "argument_list" => {
            Kind::List
        }
        "bitfield_clause" => Kind::BitWidth,
        "variadic_parameter" => Kind::Ellipsis,
        "identifier" | "field_identifier" | "type_identifier" | "statement_identifier" => {
            Kind::Name
        }
        "init_declarator" => Kind::InitDeclarator,
        "pointer_declarator" => Kind::PointerDeclarator,
        "array_declarator" => Kind::ArrayDeclarator,
        "function_declarator" => Kind::FunctionDeclarator,
        "parenthesized_declarator" => Kind::NestedDeclarator,
        "initializer_list" => Kind::InitializerList,
        "initializer_pair" => Kind::Designated,
        "subscript_designator" | "subscript_range_designator" => Kind::IndexDesignator,
        "field_designator" => Kind::FieldDesignator,
        "compound_statement" => Kind::Block,
        "expression_statement" => Kind::ExpressionStatement,
        "if_statement" => Kind::If,
        "else_clause" => Kind::Else,
        "while_statement" => Kind::While,
        "do_statement" => Kind::Do,
        "for_statement" => Kind::For,
        "return_statement" => Kind::Return,
        "break_statement" => Kind::Break,
        "continue_statement" => Kind::Continue,
        "goto_statement" => Kind::Goto,
        "labeled_statement" => Kind::Labeled,
        "number_literal" => Kind::Operand,
        "parenthesized_expression" => Kind::Parenthesized,
        "comma_expression" => Kind::Comma,
        "conditional_expression" => Kind::Conditional,
        "assignment_expression" => Kind::Assignment,
        "binary_expression" => Kind::Binary,
        "unary_expression" | "pointer_expression" | "update_expression" => Kind::Unary,
        "cast_expression" => Kind::Cast,
        "sizeof_expression" | "alignof_expression" => Kind::Measure,
        "generic_expression" => Kind::Generic,
        "subscript_expression" => Kind::Subscript,
        "call_expression" => Kind::Call,
        "field_expression" => Kind::Member,
        "compound_literal_expression" => Kind::CompoundLiteral,
        _ => Kind::Other,
    }
}
