//! The profile's page in headless Chromium.

use crate::harness::{Scratch, command, example, has_tool, run};

const HOSTILE: &str = "</svg></div><script>document.title='x'</script><img src=x> &lt;";

/// Runs inside a page that frames the report, and writes what it finds into its own title.
const PROBE: &str = "<iframe src=report.html style='width:1200px;height:800px' onload=\"
  const page = this.contentDocument, all = it => [...page.querySelectorAll(it)], style = it => this.contentWindow.getComputedStyle(it);
  const lightness = colour => colour.match(/\\d+/g).slice(0, 3).reduce((sum, it) => sum + Number(it), 0) / 3;
  document.title = JSON.stringify({
    foreign: all('script, img, link, [src]').length,
    links: all('td a').length,
    broken: all('td a').filter(it => !page.querySelector(it.hash)).length,
    arrows: all('.arrow').length,
    compiles: all('.timeline rect').length,
    hot: all('.source .h8').length,
    text: page.querySelector('.source').textContent.replace(/\\s/g, '').includes('<script>document.title'),
    contrast: Math.round(lightness(style(page.body).backgroundColor) - lightness(style(page.body).color)),
    overflow: page.documentElement.scrollWidth > 1200,
  })\"></iframe>";

fn inspect(name: &str, dark: bool) -> serde_json::Value {
    let file = format!("<b>&{name}");
    let scratch = Scratch::new()
        .with(
            &file,
            std::fs::read_to_string(example(name)).unwrap() + HOSTILE,
        )
        .with("probe.html", PROBE);
    scratch.call(&[
        "profile",
        "--max-output",
        "9M",
        "--html",
        "report.html",
        &file,
    ]);
    let mut chromium = command("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args([
        "--disable-component-update",
        "--disable-sync",
        "--allow-file-access-from-files",
        "--dump-dom",
    ]);
    chromium.args(
        rustix::process::geteuid()
            .is_root()
            .then_some("--no-sandbox"),
    );
    chromium.arg(format!(
        "--blink-settings=preferredColorScheme={}",
        u8::from(!dark)
    ));
    chromium
        .arg(format!(
            "--user-data-dir={}",
            scratch.path("profile").display()
        ))
        .arg(scratch.path("probe.html"));
    let dom = run(&mut chromium, "");
    let title = dom
        .text()
        .split_once("<title>")
        .and_then(|it| it.1.split_once("</title>"));
    serde_json::from_str(title.unwrap_or_else(|| panic!("{dom:?}")).0).unwrap()
}

#[test]
fn the_page_is_whole_legible_and_inert() {
    if !has_tool("chromium", "the browser test") {
        return;
    }
    for (name, dark) in [
        ("collatz.aheui", false),
        ("primes.hugo", true),
        ("fib_inf.ahhh", false),
    ] {
        let page = inspect(name, dark);
        let number = |key: &str| page[key].as_i64().unwrap();
        assert_eq!(
            (
                number("foreign"),
                number("broken"),
                &page["text"],
                &page["overflow"]
            ),
            (0, 0, &true.into(), &false.into()),
            "{page}"
        );
        assert!(
            number("links") > 0 && number("compiles") > 1 && number("hot") > 0,
            "{page}"
        );
        assert_eq!(number("arrows") > 0, name.ends_with("aheui"));
        assert!(
            number("contrast") * if dark { -1 } else { 1 } > 150,
            "{page}"
        );
    }
}
