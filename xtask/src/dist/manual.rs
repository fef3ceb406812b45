//! Writes the manual as web pages, since neither Windows nor macOS can show Markdown.

use std::fs;
use std::path::Path;

use anyhow::Result;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

use crate::files::copy;

const STYLE: &str = ":root{color-scheme:light dark}\
    body{font:16px/1.55 system-ui,sans-serif;max-width:52em;margin:2em auto;padding:0 1em}\
    img{max-width:100%}table{border-collapse:collapse}\
    td,th{border:1px solid #8886;padding:.3em .6em;text-align:left;vertical-align:top}\
    pre{background:#8882;padding:.8em;overflow-x:auto}code{font-size:.9em}";
/// The pages, and whatever they link to.
const SOURCES: [&str; 6] =
    ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "LICENSE", "docs", "presets"];

pub fn write(folder: &Path) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    SOURCES.iter().try_for_each(|name| convert(&root.join(name), &folder.join(name)))
}

fn convert(source: &Path, destination: &Path) -> Result<()> {
    let name = source.file_name().unwrap_or_default().to_string_lossy();
    if source.is_dir() {
        for entry in fs::read_dir(source)? {
            let name = entry?.file_name();
            convert(&source.join(&name), &destination.join(name))?;
        }
    } else if name.ends_with(".md") {
        destination.parent().map(fs::create_dir_all).transpose()?;
        fs::write(destination.with_file_name(address(&name)), page(&fs::read_to_string(source)?))?;
    } else {
        copy(source, destination)?;
    }
    Ok(())
}

/// Where a link leads among the web pages.
fn address(link: &str) -> String {
    match link.contains("://") {
        true => link.to_owned(),
        false => link.replace("README.md", "index.md").replace(".md", ".html"),
    }
}

fn page(markdown: &str) -> String {
    let mut events: Vec<_> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut title = None;
    for index in 0..events.len() {
        let (event, rest) = events[index..].split_first_mut().expect("the index is in range");
        match event {
            Event::Start(Tag::Link { dest_url, .. }) => *dest_url = address(dest_url).into(),
            Event::Start(Tag::Heading { id, .. }) => {
                let inside =
                    rest.iter().take_while(|it| !matches!(it, Event::End(TagEnd::Heading(_))));
                let text = |event: &Event| match event {
                    Event::Text(text) | Event::Code(text) => text.to_string(),
                    _ => String::new(),
                };
                let heading: String = inside.map(text).collect();
                *id = Some(anchor(&heading).into());
                title.get_or_insert(heading);
            }
            _ => {}
        }
    }
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{}</title>\n\
         <style>{STYLE}</style>\n",
        title.unwrap_or_default()
    );
    html::push_html(&mut page, events.into_iter());
    page
}

/// A heading's name in links, as GitHub makes it.
fn anchor(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    heading.to_lowercase().chars().filter(is_kept).collect::<String>().replace(' ', "-")
}

#[test]
fn every_link_and_picture_in_the_manual_leads_somewhere() -> Result<()> {
    let folder = tempfile::tempdir()?;
    write(folder.path())?;
    let files = fs::read_dir(folder.path())?.chain(fs::read_dir(folder.path().join("docs"))?);
    let (mut links, mut broken) = (0, Vec::new());
    for page in
        files.flatten().map(|it| it.path()).filter(|it| it.extension() == Some("html".as_ref()))
    {
        let text = fs::read_to_string(&page)?;
        let starts = [" href=\"", " src=\""].into_iter().flat_map(|key| text.split(key).skip(1));
        for link in
            starts.filter_map(|rest| rest.split('"').next()).filter(|it| !it.contains("://"))
        {
            let (file, id) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_id =
                || fs::read_to_string(&file).is_ok_and(|it| it.contains(&format!("id=\"{id}\"")));
            links += 1;
            if !file.exists() || !id.is_empty() && !has_id() {
                broken.push(format!("{:?}: {link}", page.file_name()));
            }
        }
    }
    assert!(links > 50 && broken.is_empty(), "{broken:#?}");
    Ok(())
}
