//! The syntax trees of the files that a fix may edit.

use faultline_frontend::outline::{NodeKind, Outline};
use faultline_ir::{FileId, Origin, Span, Table};
use faultline_testing::clock::Stop;
use faultline_testing::tested::TestedProgram;

/// Those of the files whose code a failing test runs, and of the headers that they include. Test
/// frameworks are large and are never edited, so they get none.
pub(crate) struct Outlines {
    files: Table<FileId, Option<Outline>>,
    /// About how many syntax nodes a compile of the whole program has to handle.
    size: usize,
}

fn includes(tested: &TestedProgram, outline: &Outline, header: FileId) -> bool {
    let path = &tested.sources.files[header].path;
    let root = outline.ids().next().into_iter();
    let names = root
        .flat_map(|root| outline.descendants(root))
        .filter(|&id| {
            let is_directive = |it| outline.text(it).starts_with("#include");
            outline[id].children.is_empty()
                && outline[id]
                    .parent
                    .is_some_and(|it| is_directive(it) && outline[it].children.len() == 1)
        });
    names
        .map(|id| outline.text(id).trim_matches(['<', '>', '"']))
        .any(|name| path.ends_with(name.trim_start_matches(['.', '/'])))
}

impl Outlines {
    pub(crate) fn new(tested: &TestedProgram, stop: Stop) -> Self {
        let (program, sources) = (&tested.program, &tested.sources.files);
        let mut is_run = vec![false; sources.len()];
        for test in tested.failing.iter().map(|&id| &tested.tests[id]) {
            for (id, _) in test.run.profile.hits.iter().filter(|&(_, &hits)| hits > 0) {
                is_run[program.components[id].span.file.index()] = true;
            }
        }
        let outline = |id: FileId| Outline::new(id, sources[id].text.clone(), stop);
        let run = sources
            .ids()
            .map(|id| is_run[id.index()].then(|| outline(id)));
        let mut files: Table<FileId, Option<Outline>> = run.collect();
        for id in sources.ids().filter(|id| !is_run[id.index()]) {
            let mut users = sources
                .ids()
                .filter(|it| is_run[it.index()])
                .filter_map(|it| files[it].as_ref());
            if users.any(|user| includes(tested, user, id)) {
                files[id] = Some(outline(id));
            }
        }
        let nodes = files.values().iter().flatten().map(|it| it.ids().count());
        let instructions = program.facts.functions.iter().filter_map(|(id, facts)| {
            let is_elsewhere =
                facts.origin != Origin::BuiltIn && files[facts.definition?.file].is_none();
            is_elsewhere.then(|| program.functions[id].code.len())
        });
        let size = nodes.chain(instructions).sum();
        Self { files, size }
    }

    /// Gives the files that have functions their real types. Returns how many nodes that took.
    pub(crate) fn check_types(&mut self, tested: &TestedProgram, stop: Stop) -> usize {
        let mut nodes = 0;
        for (id, source) in tested.sources.files.iter() {
            if let Some(outline) = &mut self.files[id]
                && outline
                    .ids()
                    .any(|it| outline[it].kind == NodeKind::Function)
            {
                outline.check_types(&source.path, &tested.files, &tested.build, stop);
                nodes += outline.ids().count();
            }
        }
        nodes
    }

    pub(crate) fn get(&self, file: FileId) -> Option<&Outline> {
        self.files.get(file)?.as_ref()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (FileId, &Outline)> {
        let files = self.files.iter();
        files.filter_map(|(id, outline)| Some((id, outline.as_ref()?)))
    }

    /// The project's files that one includes.
    pub(crate) fn headers(&self, tested: &TestedProgram, outline: &Outline) -> Vec<&Outline> {
        let included = self.iter().filter(|&(id, _)| includes(tested, outline, id));
        included.map(|(_, header)| header).collect()
    }

    /// The name of the macro whose body a span is, if it is one.
    pub(crate) fn macro_at(&self, span: Span) -> Option<&str> {
        let outline = self.get(span.file)?;
        let parent = outline[outline.covering(span)?].parent?;
        (outline[parent].kind == NodeKind::Define).then(|| outline.token(parent))
    }

    /// Comments and layout do not change it.
    pub(crate) fn size(&self) -> usize {
        self.size
    }
}
