//! The options of each method and of refinement, and what they mean to the kernel.

use bisectra::polygon::{Conversion, Operator, Pattern, Region, Seeds, Selection, Tree, TreeKind};
use bisectra::{CellId, Real};

use crate::failure::{Failure, Result};
use crate::values::{Parsed, between, list, numbers, positive};

/// Where a limit is to be reached, but nothing is sure to reach it, refinement ends after these.
const UNSURE_LEVELS: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Merge triangles into terminal-edge regions
    Polylla,
    /// Merge the triangles whose circles hold a seed's circumcentre
    Cavity,
    /// The Voronoi cells of the vertices, after the triangles are made fit for them
    Voronoi,
    /// A cell around each vertex, through the centroids of the triangles as they are
    CentroidDual,
    /// Cut an outline by boxes that are split at their centres
    Quadtree,
    /// Cut an outline by boxes that are split at its vertices, in order
    PointQuadtree,
    /// The same in a random order
    RandomQuadtree,
    /// Cut an outline at its median vertices
    KdTree,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    /// For rectangular cells
    Plain,
    /// For hexagonal cells
    Staggered,
    /// For irregular cells
    Random,
}

#[derive(Clone)]
enum SeedRule {
    Rule(Seeds<'static, f64>),
    Listed(Vec<CellId>),
}

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Method")]
pub struct MethodArgs {
    /// How the polygons are made [default: the input's cells]
    #[arg(long)]
    pub method: Option<Method>,
    /// First improve the triangles to this angle, up to 35
    #[arg(long, value_name = "DEG", value_parser = between(0.0, 35.0))]
    pub min_angle: Option<f64>,
    /// First improve the triangles to this area
    #[arg(long, value_name = "A", value_parser = positive)]
    pub max_area: Option<f64>,
    /// Add a seed to the outline for each of these many boxes along x and y
    #[arg(long, value_name = "NX,NY", value_parser = counts)]
    pub lattice: Option<[u32; 2]>,
    /// Where each seed lies in its box [default: plain]
    #[arg(long, requires = "lattice")]
    pattern: Option<Layout>,
    /// The number that decides a random pattern or quadtree
    #[arg(long, value_name = "N", default_value_t = 0)]
    random_seed: u64,
    /// The seeds of cavities: all, angle-below=DEG, angle-above=DEG, area-below=A, area-above=A,
    /// or triangles counted from 0, as in 4,17,2 [default: all]
    #[arg(long, value_name = "RULE", value_parser = seed_rule)]
    seeds: Option<SeedRule>,
    /// The first box of a tree [default: a square around the outline]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = rectangle, allow_hyphen_values = true)]
    root: Option<[f64; 4]>,
    /// The most vertices in a leaf of the quadtree [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    capacity: Option<u32>,
    /// The most splits above a leaf of the quadtree [default: 24]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=64))]
    max_depth: Option<u32>,
}

impl MethodArgs {
    /// Refuses options that the method would ignore.
    pub fn check(&self) -> Result<()> {
        let (is_tree, is) = (self.is_tree(), |method| self.method == Some(method));
        refuse_any(&[
            (
                is_tree
                    && (self.min_angle.is_some()
                        || self.max_area.is_some()
                        || self.lattice.is_some()),
                "--min-angle, --max-area and --lattice shape triangles, which a tree does not use; \
                 try --refine tree --area-over A",
            ),
            (self.seeds.is_some() && !is(Method::Cavity), "--seeds needs --method cavity"),
            (self.root.is_some() && !is_tree, "--root needs a tree as the method"),
            (
                (self.capacity.is_some() || self.max_depth.is_some()) && !is(Method::Quadtree),
                "--capacity and --max-depth need --method quadtree",
            ),
        ])
    }

    pub fn is_tree(&self) -> bool {
        self.tree::<f64>().is_some()
    }

    pub fn is_voronoi(&self) -> bool {
        self.method == Some(Method::Voronoi)
    }

    pub fn improves(&self) -> bool {
        self.is_voronoi() || self.min_angle.is_some() || self.max_area.is_some()
    }

    pub fn pattern(&self) -> Pattern {
        match self.pattern.unwrap_or(Layout::Plain) {
            Layout::Plain => Pattern::Plain,
            Layout::Staggered => Pattern::Staggered,
            Layout::Random => Pattern::Random(self.random_seed),
        }
    }

    pub fn conversion<R: Real>(&self) -> Conversion<'_, R> {
        match self.method {
            None => Conversion::Triangles,
            Some(Method::Polylla) => Conversion::Polylla,
            Some(Method::Voronoi) => Conversion::Voronoi,
            Some(Method::CentroidDual) => Conversion::CentroidDual,
            Some(Method::Cavity) => Conversion::Cavities(match &self.seeds {
                Some(SeedRule::Listed(cells)) => Seeds::Listed(cells),
                &Some(SeedRule::Rule(Seeds::AngleBelow(limit))) => {
                    Seeds::AngleBelow(R::from_f64(limit))
                }
                &Some(SeedRule::Rule(Seeds::AngleAbove(limit))) => {
                    Seeds::AngleAbove(R::from_f64(limit))
                }
                &Some(SeedRule::Rule(Seeds::AreaBelow(limit))) => {
                    Seeds::AreaBelow(R::from_f64(limit))
                }
                &Some(SeedRule::Rule(Seeds::AreaAbove(limit))) => {
                    Seeds::AreaAbove(R::from_f64(limit))
                }
                _ => Seeds::All,
            }),
            Some(_) => Conversion::Outlines,
        }
    }

    pub fn tree<R: Real>(&self) -> Option<Tree<R>> {
        let mut tree = Tree::new(match self.method? {
            Method::Quadtree => TreeKind::Quadtree,
            Method::PointQuadtree => TreeKind::PointQuadtree,
            Method::RandomQuadtree => TreeKind::RandomQuadtree(self.random_seed),
            Method::KdTree => TreeKind::KdTree,
            _ => return None,
        });
        tree.root = self.root.map(corners);
        tree.capacity = self.capacity.unwrap_or(tree.capacity);
        tree.max_depth = self.max_depth.unwrap_or(tree.max_depth);
        Some(tree)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Split {
    /// By the quarters of the tree's leaf
    Tree,
    /// In two, from the midpoint of the longest edge
    LongestEdge,
    /// Into triangles at the centroid
    Centroid,
    /// Into a copy at half the size, and quadrilaterals around it
    Replication,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Select and refine")]
pub struct RefineArgs {
    /// Split the selected cells, or all; without this, they are only counted and flagged
    #[arg(long, value_name = "OPERATOR")]
    pub refine: Option<Split>,
    /// The most levels [default: 1; no end for a largest area or edge; 4 for other limits]
    #[arg(long, value_name = "N", requires = "refine")]
    levels: Option<u32>,
    /// Split further leaves until none is more than N levels behind a neighbour
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    level_gap: Option<u32>,
    /// Refine these cells once, counted from 0
    #[arg(long, value_name = "N,...", value_delimiter = ',', requires = "refine")]
    pub cell: Vec<u32>,
    /// Only cells whose bounding boxes meet this box
    #[arg(long = "box", value_name = "X0,Y0,X1,Y1", value_parser = rectangle, allow_hyphen_values = true)]
    within_box: Option<[f64; 4]>,
    /// Only cells whose bounding boxes meet this disc
    #[arg(long, value_name = "X,Y,R", value_parser = disc, allow_hyphen_values = true)]
    #[arg(conflicts_with = "within_box")]
    disc: Option<[f64; 3]>,
    /// Cells with more area
    #[arg(long, value_name = "A", value_parser = positive)]
    area_over: Option<f64>,
    /// Cells with less area
    #[arg(long, value_name = "A", value_parser = positive)]
    area_under: Option<f64>,
    /// Cells with a longer edge
    #[arg(long, value_name = "LENGTH", value_parser = positive)]
    edge_over: Option<f64>,
    /// Cells with a shorter edge
    #[arg(long, value_name = "LENGTH", value_parser = positive)]
    edge_under: Option<f64>,
    /// Cells with a larger angle
    #[arg(long, value_name = "DEG", value_parser = positive)]
    angle_over: Option<f64>,
    /// Cells with a smaller angle
    #[arg(long, value_name = "DEG", value_parser = positive)]
    angle_under: Option<f64>,
}

impl RefineArgs {
    pub fn check(&self, method: &MethodArgs) -> Result<()> {
        let is = |split| self.refine == Some(split);
        refuse_any(&[
            (is(Split::Tree) && !method.is_tree(), "--refine tree needs a tree as the method"),
            (self.level_gap.is_some() && !is(Split::Tree), "--level-gap needs --refine tree"),
            (
                self.edge_over.is_some() && (is(Split::Centroid) || is(Split::Replication)),
                "this operator shortens no edge; for --edge-over, use longest-edge or tree",
            ),
            (
                !self.cell.is_empty()
                    && (self.has_limit() || self.has_region() || self.levels.is_some()),
                "--cell takes no region, limit or levels",
            ),
        ])
    }

    fn has_unsure_limit(&self) -> bool {
        [self.area_under, self.edge_under, self.angle_over, self.angle_under]
            .iter()
            .any(Option::is_some)
    }

    pub fn has_limit(&self) -> bool {
        self.area_over.is_some() || self.edge_over.is_some() || self.has_unsure_limit()
    }

    pub fn has_region(&self) -> bool {
        self.within_box.is_some() || self.disc.is_some()
    }

    pub fn levels(&self) -> u32 {
        self.levels.unwrap_or(match (self.has_unsure_limit(), self.has_limit()) {
            (true, _) => UNSURE_LEVELS,
            (_, true) => u32::MAX,
            _ => 1,
        })
    }

    pub fn operator(&self) -> Option<Operator> {
        Some(match self.refine? {
            Split::Tree => Operator::Tree { level_gap: self.level_gap },
            Split::LongestEdge => Operator::LongestEdge,
            Split::Centroid => Operator::Centroid,
            Split::Replication => Operator::Replication,
        })
    }

    pub fn selection<R: Real>(&self) -> Selection<R> {
        let mut selection = Selection::default();
        selection.region = match (self.within_box, self.disc.map(|disc| disc.map(R::from_f64))) {
            (Some(rectangle), _) => Region::Box(corners(rectangle)),
            (_, Some([x, y, radius])) => Region::Disc([x, y], radius),
            _ => Region::Everywhere,
        };
        for (limit, given) in [
            (&mut selection.max_area, self.area_over),
            (&mut selection.min_area, self.area_under),
            (&mut selection.max_edge, self.edge_over),
            (&mut selection.min_edge, self.edge_under),
            (&mut selection.max_angle, self.angle_over),
            (&mut selection.min_angle, self.angle_under),
        ] {
            *limit = given.map_or(*limit, R::from_f64);
        }
        selection
    }
}

fn refuse_any(faults: &[(bool, &str)]) -> Result<()> {
    faults.iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Failure::usage(fault.1)))
}

fn corners<R: Real>([x0, y0, x1, y1]: [f64; 4]) -> [[R; 2]; 2] {
    [[x0, y0], [x1, y1]].map(|corner| corner.map(R::from_f64))
}

fn rectangle(text: &str) -> Parsed<[f64; 4]> {
    let ordered = numbers(text).ok().filter(|[x0, y0, x1, y1]| x0 <= x1 && y0 <= y1);
    Ok(ordered.ok_or("expected the lowest x and y, and then the highest")?)
}

fn disc(text: &str) -> Parsed<[f64; 3]> {
    let disc = numbers(text).ok().filter(|[_, _, radius]| *radius >= 0.0);
    Ok(disc.ok_or("expected a centre and a radius that is not negative")?)
}

fn counts(text: &str) -> Parsed<[u32; 2]> {
    let is_sane = |&[x, y]: &[u32; 2]| (1..=100_000_000).contains(&x.saturating_mul(y));
    Ok(numbers(text)
        .ok()
        .filter(is_sane)
        .ok_or("expected two positive counts, for at most 100 million seeds")?)
}

fn seed_rule(text: &str) -> Parsed<SeedRule> {
    Ok(match text.split_once('=') {
        None if text == "all" => SeedRule::Rule(Seeds::All),
        Some(("angle-below", limit)) => SeedRule::Rule(Seeds::AngleBelow(positive(limit)?)),
        Some(("angle-above", limit)) => SeedRule::Rule(Seeds::AngleAbove(positive(limit)?)),
        Some(("area-below", limit)) => SeedRule::Rule(Seeds::AreaBelow(positive(limit)?)),
        Some(("area-above", limit)) => SeedRule::Rule(Seeds::AreaAbove(positive(limit)?)),
        _ => {
            let cells = list(text).ok_or("expected a rule such as angle-below=20, or a list")?;
            SeedRule::Listed(cells.into_iter().map(CellId).collect())
        }
    })
}
