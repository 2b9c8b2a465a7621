//! Any text as LaTeX that pdflatex accepts, in running text, a table or a `forest` node.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::render::pictures::markup::shortened;
use crate::render::text::style::printable;

/// TeX cannot measure a box much larger than this makes.
const LONGEST: usize = 2000;
const MOST_LINES: usize = 60;
const MOST_ACCENTS: usize = 3;

/// Each character, followed by what is written for it. The braces keep `[` and `*` from being
/// read as part of a `\\` before them.
const TEXT: &str = r"#\# $\$ %\% &\& _\_ {\{ }\} [{[} ]{]} *{*} \\textbackslash{} ^\textasciicircum{}
    ~\textasciitilde{} <\textless{} >\textgreater{} |\textbar{} '\textquotesingle{} `\textasciigrave{}
    “\textquotedblleft{} ”\textquotedblright{} ‘\textquoteleft{} ’\textquoteright{} „\quotedblbase{}
    «\guillemotleft{} »\guillemotright{} –\textendash{} —\textemdash{} …\dots{} ¡\textexclamdown{}
    ¿\textquestiondown{} §\S{} ¶\P{} †\dag{} ‡\ddag{} £\pounds{} €\texteuro{} °\textdegree{} ß\ss{} æ\ae{}
    Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{} ł\l{} Ł\L{} ð\dh{} Ð\DH{} þ\th{} Þ\TH{} đ\dj{} Đ\DJ{} ŋ\ng{} Ŋ\NG{}
    ı\i{} ə\rotatebox[origin=c]{180}{e} ─- │\textbar{}";

const MATH: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi
    ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M}
    Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}
    →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow
    ⇔\Leftrightarrow ↦\mapsto ⟶\longrightarrow ⟹\Longrightarrow •\bullet ●\bullet ·\cdot ⋅\cdot ∘\circ ○\circ
    ≠\neq ≤\leq ≥\geq ≈\approx ≡\equiv ∼\sim ≺\prec ≻\succ ∈\in ∉\notin ⊂\subset ⊆\subseteq ⊃\supset
    ⊇\supseteq ⊑\sqsubseteq ⊔\sqcup ∪\cup ∩\cap ∅\emptyset ∧\wedge ∨\vee ¬\neg ∀\forall ∃\exists ⊢\vdash
    ⊨\models ⊤\top ⊥\bot ⟨\langle ⟩\rangle 〈\langle 〉\rangle ×\times ÷\div ±\pm −- ∗\ast ∞\infty ′{}'
    ″{}'' ∣\mid ‖\| ⊕\oplus ⊗\otimes □\square ■\blacksquare ◇\lozenge △\triangle ◁\triangleleft
    ▷\triangleright ✓\checkmark ✗\times √\surd ★\bigstar ⋯\cdots ∷{::} ⟦[\![ ⟧]\!] ⎡\lceil ⎤\rceil
    ⎣\lfloor ⎦\rfloor ⎢\vert ⎥\vert";

const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \
    \u{30b}H \u{30c}v \u{323}d \u{327}c \u{328}k \u{331}b";

fn look_up(table: &'static str, c: char) -> Option<&'static str> {
    table.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// Each line, joined by `line_break`.
pub(super) fn lines(text: &str, line_break: &str) -> String {
    let text = shortened(text, LONGEST);
    let mut lines: Vec<String> = text.split('\n').take(MOST_LINES + 1).map(escape).collect();
    if let Some(last) = lines.get_mut(MOST_LINES) {
        *last = escape("…");
    }
    // An empty line cannot be ended.
    lines.iter().map(|line| if line.is_empty() { "{}" } else { line }).collect::<Vec<_>>().join(line_break)
}

/// The text on one line.
pub(super) fn escape(text: &str) -> String {
    let (text, mut out) = (printable(&shortened(text, LONGEST)).into_owned(), String::new());
    let (mut chars, mut previous) = (text.nfc().peekable(), ' ');
    while let Some(c) = chars.next() {
        let mut marks = vec![];
        while let Some(mark) = chars.next_if(|&next| is_combining_mark(next)) {
            marks.push(mark);
        }
        match c {
            ' ' if previous == ' ' => out += "\\ ",
            // These would join in a ligature.
            '-' | ',' if previous == c => out += "{}",
            _ => {}
        }
        if (c, previous) != (' ', ' ') || !marks.is_empty() {
            out += &letter(c, &marks);
        }
        previous = c;
    }
    out
}

fn letter(c: char, marks: &[char]) -> String {
    if marks.is_empty()
        && let Some(known) = symbol(c)
    {
        return known;
    }
    let whole = || [c].into_iter().chain(marks.iter().copied());
    accented(&whole().nfd().collect::<Vec<_>>())
        .unwrap_or_else(|| whole().map(|c| symbol(c).unwrap_or_else(|| unknown(c))).collect())
}

fn accented(parts: &[char]) -> Option<String> {
    let (&base, marks) = parts.split_first().filter(|(_, marks)| marks.len() <= MOST_ACCENTS)?;
    let accent = |inner: String, &mark: &char| Some(format!("\\{}{{{inner}}}", look_up(ACCENTS, mark)?));
    marks.iter().try_fold(symbol(base).filter(|_| base.is_alphabetic())?, accent)
}

fn symbol(c: char) -> Option<String> {
    let plain = || [c].into_iter().nfkc().map(symbol).collect::<Option<String>>();
    match c {
        c if c.is_ascii_alphanumeric() || c == ' ' => Some(c.to_string()),
        '"' => Some("\\textquotedbl{}".to_owned()),
        c if c.is_ascii() => Some(look_up(TEXT, c).map_or_else(|| c.to_string(), str::to_owned)),
        '\u{200b}' => Some("\\allowbreak{}".to_owned()),
        c if c.is_whitespace() => Some("~".to_owned()),
        '₀'..='₎' | 'ₐ'..='ₒ' | 'ₕ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ' => {
            Some(format!("\\textsubscript{{{}}}", plain()?))
        }
        '⁰' | 'ⁱ' | '⁴'..='ⁿ' | '¹' | '²' | '³' | 'ʰ' | 'ʲ' | 'ʷ' => {
            Some(format!("\\textsuperscript{{{}}}", plain()?))
        }
        c => look_up(TEXT, c)
            .map(str::to_owned)
            .or_else(|| Some(format!("\\ensuremath{{{}}}", look_up(MATH, c)?))),
    }
}

fn unknown(c: char) -> String {
    format!("\\unicodechar{{{:04X}}}{{{c}}}", u32::from(c))
}
