// The headers of the result files that grow, as a new folder has them.
#pragma once

#include <string_view>

namespace shoal {

inline constexpr std::string_view kMovesHeader = "step,vertex,community,previous,time\n";
inline constexpr std::string_view kStepsHeader =
    "step,time,vertices,edges,changes,communities,modularity,moved,update_seconds,abnormal,quality,filling\n";
inline constexpr std::string_view kEventsHeader = "step,event,community,other,size,time,other_size\n";
inline constexpr std::string_view kCommunitiesHeader =
    "step,time,community,size,joiners,leavers,inner_weight,outer_weight\n";
inline constexpr std::string_view kNestedCommunitiesHeader =
    "step,time,community,size,joiners,leavers,inner_weight,outer_weight,parent,level\n";
inline constexpr std::string_view kConfirmedHeader = "step,time,kind,vertex,community,other,since,evidence\n";
inline constexpr std::string_view kRejectedHeader = "file,line,cause,detail,row\n";

}  // namespace shoal
