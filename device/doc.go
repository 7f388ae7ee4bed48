// Package device is the contract between Stagewright and its controllers.
//
// A [Model] is what is known without a connection: the parameter [Table], the
// meaning of raw values, and which combinations are safe. A [Controller] is one
// connected unit. What only some controllers have is a small optional interface,
// such as [FRAM]. Package connect opens a Controller on a port.
//
// The interfaces are implemented by this module's drivers only, and gain methods
// as those do.
package device
