package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
)

// notice is a licence, or a text that must go with one.
type notice struct{ file, text string }

var (
	licenceName = regexp.MustCompile(`(?i)(^|-)(licen[cs]e|copying)([-_].*|\.md|\.txt)?$`)
	// The README of the Go fonts is their licence.
	noticePath = regexp.MustCompile(`(^|/)(NOTICE(\.md|\.txt)?|PATENTS|gofont/ttfs/README)$`)
	// No program links what is in these folders.
	unlinked = []string{"testdata", "cmd", "test", "misc"}
)

// notices searches all folders, since C code and fonts bring licences of their own.
func (p part) notices() ([]notice, error) {
	var notices []notice
	licensed := false
	files := os.DirFS(p.folder)
	err := fs.WalkDir(files, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains(unlinked, entry.Name()):
			return fs.SkipDir
		case entry.IsDir(), path.Ext(file) == ".go", !licenceName.MatchString(entry.Name()) && !noticePath.MatchString(file):
			return nil
		}
		content, err := fs.ReadFile(files, file)
		text := strings.TrimRight(strings.ReplaceAll(string(content), "\r\n", "\n"), " \n")
		licensed = licensed || path.Dir(file) == "." && licenceName.MatchString(file) && text != ""
		notices = append(notices, notice{file, text})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	if !licensed {
		return nil, fmt.Errorf("%s has no licence in %s, so it may not be shipped; do without it", p.name, p.folder)
	}
	for _, file := range p.embedded {
		if extension := filepath.Ext(file); extension == ".ttf" || extension == ".otf" {
			text, named, err := fontNotice(file)
			beside := func(n notice) bool { return filepath.Dir(filepath.Join(p.folder, n.file)) == filepath.Dir(file) }
			if err == nil && !named && !slices.ContainsFunc(notices, beside) {
				err = errors.New("it names no licence, and its folder has none")
			}
			if err != nil {
				return nil, fmt.Errorf("%s: the font %s: %w", p.name, file, err)
			}
			notices = append(notices, notice{filepath.Base(file), text})
		}
	}
	return notices, nil
}

// fontNotice returns what a font says of its authors and its licence. For some, no other file does.
func fontNotice(file string) (text string, namesLicence bool, err error) {
	content, err := os.ReadFile(file)
	if err != nil {
		return "", false, err
	}
	font, err := sfnt.Parse(content)
	if err != nil {
		return "", false, err
	}
	var lines []string
	for _, id := range []sfnt.NameID{sfnt.NameIDCopyright, sfnt.NameIDDesigner, sfnt.NameIDDesignerURL, sfnt.NameIDLicense, sfnt.NameIDLicenseURL} {
		if line, err := font.Name(nil, id); err == nil {
			lines, namesLicence = append(lines, strings.TrimSpace(line)), namesLicence || id == sfnt.NameIDLicense
		}
	}
	return strings.Join(lines, "\n"), namesLicence, nil
}
