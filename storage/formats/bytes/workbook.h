#pragma once

#include <string>

#include "storage/formats/bytes/archive.h"
#include "storage/formats/bytes/members.h"

// Excel's .xlsx.
namespace tvgraph::formats {

bool is_workbook(const Archive& archive);

// A sheet's values as a tab-separated table, a line for each row. With no `sheet`, it is the one whose name suggests
// the content, or else the first that has any. Throws InputError.
StreamPtr open_sheet(const Archive& workbook, const std::string& sheet, Content content, Reading& reading);

}  // namespace tvgraph::formats
