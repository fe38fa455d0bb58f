//! Decodes a line as three editors save it, and a file that is no text.

use infimum_input::decode_text;

fn main() {
    let files: [(&str, &[u8]); 4] = [
        ("UTF-8", b"\xEF\xBB\xBFx \xC3\x97 2"),
        ("UTF-16", b"\xFF\xFEx\0 \0\xD7\0 \x002\0"),
        ("Latin-1", b"x \xD7 2"),
        ("model.gz", b"\x1F\x8B\x08"),
    ];
    for (name, bytes) in files {
        match decode_text(bytes) {
            Ok(text) => println!("{name}: {text}"),
            Err(error) => println!("{}", error.with_origin(name)),
        }
    }
}
