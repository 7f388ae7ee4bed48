package home

import (
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

// StartFolder is where to look for the user's files first: the working folder, unless that was
// nobody's choice. Windows starts a program in its own folder, or in the system's.
func StartFolder() string {
	working, _ := os.Getwd()
	program, _ := os.Executable()
	system, _ := windows.GetSystemDirectory()
	if strings.EqualFold(working, filepath.Dir(program)) || strings.EqualFold(working, system) {
		if documents, err := windows.KnownFolderPath(windows.FOLDERID_Documents, 0); err == nil {
			return documents
		}
	}
	return "."
}

// OtherDrives returns, for the top of a drive, the tops of the others. It wakes no drive up.
func OtherDrives(folder string) (tops []string) {
	if folder != filepath.Dir(folder) {
		return nil
	}
	present, _ := windows.GetLogicalDrives()
	for letter := 'A'; letter <= 'Z'; letter++ {
		if top := string(letter) + `:\`; present>>(letter-'A')&1 == 1 && !strings.EqualFold(top, folder) {
			tops = append(tops, top)
		}
	}
	return tops
}

// TypedPath takes the quotes off Explorer's "Copy as path", and lets "D:" mean the top of that drive.
func TypedPath(text string) string {
	path := strings.Trim(text, `"`)
	if path != "" && path == filepath.VolumeName(path) {
		return path + `\`
	}
	return path
}
