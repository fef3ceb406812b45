//! `bourdon gallery`.

use std::fs;
use std::io::Cursor;

use super::Folder;

#[test]
fn the_page_has_a_player_and_a_spectrogram_for_every_instrument() {
    let folder = Folder::new();
    assert!(folder.print("gallery new/demos").trim_end().ends_with("index.html"));
    let read = |name: &str| fs::read(folder.0.path().join("new/demos").join(name)).unwrap();
    let page = String::from_utf8(read("index.html")).unwrap();
    let list: Vec<serde_json::Value> = serde_json::from_str(&folder.print("list --json")).unwrap();
    assert_eq!(page.matches("<audio controls").count(), list.len());
    for name in list.iter().map(|entry| entry["name"].as_str().unwrap()) {
        let [audio, picture] = ["wav", "png"].map(|kind| format!("{name}.{kind}"));
        assert!([&audio, &picture].iter().all(|file| page.contains(&format!("src=\"{file}\""))));
        let audio = hound::WavReader::new(Cursor::new(read(&audio))).unwrap();
        assert!(audio.into_samples::<f32>().any(|sample| sample.unwrap() > 0.05), "{name}");
        let mut picture = png::Decoder::new(Cursor::new(read(&picture))).read_info().unwrap();
        let mut shades = vec![0; picture.output_buffer_size().unwrap()];
        picture.next_frame(&mut shades).unwrap();
        assert!(shades.contains(&0) && shades.iter().any(|&shade| shade > 150), "{name}");
    }
    folder.print("render cello -o cello.wav");
    assert!(read("cello.wav") == fs::read(folder.0.path().join("cello.wav")).unwrap());
}

#[test]
fn a_file_in_the_folders_place_is_named_and_left_alone() {
    let folder = Folder::new();
    let output = folder.run("gallery song.mid");
    assert!(
        !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("song.mid")
    );
    assert_eq!(fs::read(folder.0.path().join("song.mid")).unwrap(), super::SONG);
}
