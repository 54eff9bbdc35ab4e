//! An expression as Python, with NumPy as `np`.

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except finally \
                        for from global if import in is lambda nonlocal not np or pass raise return try while with yield";

/// A name of a formula as one of Python.
pub fn name(name: &str) -> String {
    let digit =
        |c: char| if ('₀'..='₉').contains(&c) { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c };
    let plain: String = name.chars().map(digit).collect();
    if KEYWORDS.split_whitespace().any(|keyword| keyword == plain) { plain + "_" } else { plain }
}

/// NumPy's name of a function.
pub fn function(name: &str) -> String {
    match name {
        "asin" | "acos" | "atan" | "atan2" => format!("np.arc{}", &name[1..]),
        "ln" => "np.log".into(),
        _ => format!("np.{name}"),
    }
}
