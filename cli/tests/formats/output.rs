//! Files on disk: names, companions, and safety of what was there.

use std::fs;

use bisectra_cli::formats::{self, Error, ErrorKind, Format, ReadOptions, WriteOptions};

use crate::common::{load, sample};
use crate::fixtures::{forms, square};

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.off");
    fs::write(&path, "precious").unwrap();
    let halfway = formats::write_atomically::<()>(&path, |output| {
        output.write_all(b"half")?;
        Err(Error::new(ErrorKind::Io, "the disk is full"))
    });
    assert!(halfway.unwrap_err().to_string().ends_with("part.off: the disk is full"));
    let tetrahedra = load(&sample("bracket.msh"));
    assert_eq!(
        formats::write(&path, &tetrahedra, &WriteOptions::default()).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file.msh", "link.msh"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    formats::write(&link, &square(), &WriteOptions::default()).unwrap();
    assert!(link.is_symlink());
    assert_eq!(load(&file).cells().len(), 2);
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn writing_to_a_dangling_link_creates_its_target() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("sub")).unwrap();
    for (link, target, succeeds) in [
        ("sub/link.msh", "../new.msh", true),
        ("chain.msh", "sub/link.msh", true),
        ("lost.msh", "absent/new.msh", false),
        ("cycle.msh", "cycle.msh", false),
    ] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
        let written = formats::write(&path(link), &square(), &WriteOptions::default());
        assert_eq!((written.is_ok(), path(link).is_symlink()), (succeeds, true), "{link}");
        assert_eq!(fs::remove_file(path("new.msh")).is_ok(), succeeds, "{link}");
    }
}

#[test]
fn extensions_may_be_in_capitals() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["A.MSH", "A.Vtu", "A.NODE", "b.1.Ele"] {
        formats::write(&folder.path().join(name), &square(), &WriteOptions::default()).unwrap();
        assert_eq!(load(&folder.path().join(name)).facets().len(), 2);
    }
    assert!(folder.path().join("A.ELE").exists());
    let error = formats::write(&folder.path().join("a.stl"), &square(), &WriteOptions::default())
        .unwrap_err();
    assert!(error.kind() == ErrorKind::UnknownFormat && error.to_string().contains(".vtu"));
}

#[test]
fn companions_of_an_older_mesh_do_not_join_a_new_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mesh.node");
    let mut document = square();
    formats::write(&path, &document, &WriteOptions::default()).unwrap();
    document.elements[1] = formats::Elements::default();
    formats::write(&path, &document, &WriteOptions::default()).unwrap();
    assert!(load(&path).facets().is_empty());

    fs::remove_file(path.with_extension("ele")).unwrap();
    assert!(
        formats::read(&path, &ReadOptions::default()).unwrap_err().to_string().contains("mesh.ele")
    );
}

#[test]
fn an_inconsistent_document_is_refused() {
    let mut document = square();
    document.points.pop();
    let error =
        formats::write_to(&mut Vec::new(), &document, Format::Gmsh, &WriteOptions::default())
            .unwrap_err();
    assert!(error.to_string().contains("vertex indices"));
}

#[test]
fn a_field_that_is_written_without_its_time_is_named() {
    let mut document = square();
    document.point_data[0].time = 0.5;
    document.elements[2].data[0].time = 2.0;
    for form in forms(&document) {
        let loses = matches!(form.format, Format::Vtk | Format::Vtu | Format::NodeEle);
        let warning = "the times of fields; left out that of \"stress\" and 1 more";
        assert_eq!(form.write(&document).1.concat().contains(warning), loses, "{}", form.name);
        assert!(!form.write(&square()).1.concat().contains("times"), "{}", form.name);
    }
}
