//! What an SVG document shows.

use spinney::render::Picture;

pub(crate) struct Drawing {
    pub(crate) title: String,
    pub(crate) texts: Vec<Text>,
    /// The boxes and dots of a forest.
    pub(crate) boxes: Vec<(String, Area)>,
    /// The class and the points of each line, control points among them.
    pub(crate) paths: Vec<(String, Vec<(f64, f64)>)>,
    pub(crate) paper: Area,
}

pub(crate) struct Text {
    pub(crate) class: String,
    pub(crate) content: String,
    pub(crate) x: f64,
    pub(crate) y: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    pub(crate) fn contains(self, (x, y): (f64, f64), margin: f64) -> bool {
        let within = |low: f64, at, high: f64| low + margin < at && at < high - margin;
        within(self.left, x, self.right) && within(self.top, y, self.bottom)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.left.max(other.left) < self.right.min(other.right)
            && self.top.max(other.top) < self.bottom.min(other.bottom)
    }
}

impl Drawing {
    pub(crate) fn of(picture: &Picture<'_, '_>) -> Self {
        let svg = picture.to_svg();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let (mut title, mut texts, mut boxes, mut paths) = (String::new(), vec![], vec![], vec![]);
        let finite = |text: &str| text.parse().ok().filter(|it: &f64| it.is_finite()).unwrap();
        for element in document.root_element().descendants().skip(1).filter(|it| it.is_element()) {
            let number = |name| finite(element.attribute(name).unwrap());
            let class = element.attribute("class").unwrap_or_default().to_owned();
            let content = element.text().unwrap_or_default().to_owned();
            match element.tag_name().name() {
                "title" => title = content,
                "style" => {}
                "text" => texts.push(Text { class, content, x: number("x"), y: number("y") }),
                "rect" => {
                    let (left, top) = (number("x"), number("y"));
                    let (right, bottom) = (left + number("width"), top + number("height"));
                    boxes.push((class, Area { left, top, right, bottom }));
                }
                "path" => {
                    let points = element.attribute("d").unwrap().split(['M', 'C', ' ']);
                    let points = points.filter_map(|point| point.split_once(','));
                    paths.push((class, points.map(|(x, y)| (finite(x), finite(y))).collect()));
                }
                other => panic!("a picture has no <{other}>"),
            }
        }
        let (_, paper) = boxes.remove(0);
        Self { title, texts, boxes, paths, paper }
    }

    /// The texts of a class from left to right.
    pub(crate) fn all(&self, class: &str) -> Vec<&Text> {
        let mut texts: Vec<_> = self.texts.iter().filter(|text| text.class == class).collect();
        texts.sort_by(|a, b| a.x.total_cmp(&b.x));
        texts
    }

    pub(crate) fn contents(&self, class: &str) -> Vec<&str> {
        self.all(class).into_iter().map(|text| text.content.as_str()).collect()
    }

    pub(crate) fn find(&self, content: &str) -> &Text {
        self.texts.iter().find(|text| text.content == content).unwrap()
    }

    pub(crate) fn says_it_is_cut(&self) -> bool {
        self.contents("note").iter().any(|note| note.starts_with("Cut to"))
    }
}
