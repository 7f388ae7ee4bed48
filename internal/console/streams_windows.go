package console

import (
	"io"
	"os"
	"strings"

	"golang.org/x/sys/windows"

	"stagewright/internal/locale"
)

// Streams returns standard output and standard error. Unless one has been redirected, it shows
// each write in a message box. So does Fyne's report that the window cannot be opened.
func Streams() (stdout, stderr io.Writer) {
	watchStart(messageBox(windows.MB_ICONERROR))
	return orBox(os.Stdout, windows.MB_ICONINFORMATION), orBox(os.Stderr, windows.MB_ICONERROR)
}

func orBox(stream *os.File, box messageBox) io.Writer {
	if kind, _ := windows.GetFileType(windows.Handle(stream.Fd())); kind == windows.FILE_TYPE_DISK || kind == windows.FILE_TYPE_PIPE {
		return stream
	}
	return box
}

// messageBox is the box's icon.
type messageBox uint32

func (icon messageBox) Write(message []byte) (int, error) {
	english := strings.TrimPrefix(strings.TrimSpace(string(message)), "stagewright: ")
	text, err := windows.UTF16PtrFromString(locale.For("").Text(english))
	if err == nil {
		_, err = windows.MessageBox(0, text, windows.StringToUTF16Ptr("Stagewright"), uint32(icon)|windows.MB_SETFOREGROUND)
	}
	return len(message), err
}
