package drive

import (
	"fmt"

	"github.com/BurntSushi/toml"
)

// Rows decodes a driver's embedded table.toml. A mistake in it is one in the program, so it panics.
func Rows[Row any](text string) []*Row {
	var file struct{ Parameter []*Row }
	meta, err := toml.Decode(text, &file)
	if err != nil || len(meta.Undecoded()) > 0 {
		panic(fmt.Sprint("table.toml: ", err, meta.Undecoded()))
	}
	return file.Parameter
}
