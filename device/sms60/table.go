package sms60

import (
	_ "embed"
	"fmt"
	"sync"

	"github.com/BurntSushi/toml"

	"stagewright/device"
)

//go:embed table.toml
var tableText string

var table = sync.OnceValue(func() device.Table {
	var file struct{ Parameter device.Table }
	meta, err := toml.Decode(tableText, &file)
	if err != nil || len(meta.Undecoded()) > 0 {
		panic(fmt.Sprint("sms60: table.toml: ", err, meta.Undecoded()))
	}
	for _, p := range file.Parameter {
		if p.Role == "" {
			p.Role = device.Setting
		}
		if len(p.Bits) > 0 {
			p.Range[1] = 1<<len(p.Bits) - 1
		}
	}
	return file.Parameter
})
